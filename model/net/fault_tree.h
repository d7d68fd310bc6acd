/* The fault tree that a net was read from, as far as it is shown to the user. It lives in the net's
 * arena, and nothing that computes a value reads it. */
#ifndef MODEL_NET_FAULT_TREE_H
#define MODEL_NET_FAULT_TREE_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    TREE_EVENT,
    TREE_GATE,
    TREE_CONSTRAINT, /* a dependency, a restriction or an inspection: it acts on its children */
} TreeRole;

typedef struct {
    const char *name;
    const char *label; /* "2of3", or the attributes of an event */
    TreeRole role;
    const uint32_t *children;
    uint32_t child_count;
    bool is_ordered; /* the order of its children counts */
} TreeNode;

#define NO_TREE_NODE UINT32_MAX

typedef struct {
    const TreeNode *nodes;
    uint32_t count, top;
    /* For each transition, the event that it fails or wears by a phase, or NO_TREE_NODE. */
    const uint32_t *events;
} FaultTree;

#endif
