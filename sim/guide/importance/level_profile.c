#include "sim/guide/importance/level_profile.h"

void level_profile_free(LevelProfile *profile) {
    memory_free(profile->points.items);
    memory_free(profile->samples.items);
    memory_free(profile->sample_distances.items);
    *profile = (LevelProfile){0};
}

double level_profile_log_value(const LevelProfile *profile, int64_t distance) {
    const ProfilePoint *far = profile->points.items, *near = far + profile->points.count - 1;
    while (distance <= far->distance && near - far > 1) {
        const ProfilePoint *middle = far + (near - far) / 2;
        *(middle->distance >= distance ? &far : &near) = middle;
    }
    if (far->distance == near->distance)
        return far->log_value;
    double slope = (far->log_value - near->log_value) / (double)(far->distance - near->distance);
    return near->log_value + slope * (double)(distance - near->distance);
}
