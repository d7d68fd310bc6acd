#include "parser/spn/overrides.h"

#include "parser/spn/spn.h"

const Expr *overrides_value(NetBuilder *builder, const Overrides *overrides, const char *name) {
    if (overrides->definition_count == 0)
        return NULL;
    SpnReader *reader = spn_open(builder, overrides);
    const Expr *value = spn_definition(reader, name);
    spn_close(reader);
    return value;
}
