#include "parser/spn/overrides.h"

#include "parser/spn/spn.h"

const Expr *overrides_value(NetBuilder *builder, const Overrides *overrides, const char *name) {
    if (overrides->definition_count == 0)
        return NULL;
    /* A -D that does not parse is left for spn_read_options(), so that it is reported once. */
    size_t count = builder->errors->count;
    bool more = builder->errors->more;
    SpnReader *reader = spn_open(builder, overrides);
    builder->errors->count = count;
    builder->errors->more = more;
    const Expr *value = spn_definition(reader, name);
    spn_close(reader);
    return value;
}
