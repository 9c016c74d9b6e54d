/*
 * tests/unit/datapath/chance.h - seeded tables and frames, near enough to sense to go deep.
 */
#pragma once

#include "lib/random.h"
#include "tests/unit/datapath/leaf.h"

#define PICK(random, array) (array)[random_below(random, ARRAY_SIZE(array))]

bool one_in(struct random *random, uint64_t count);
struct shape random_shape(struct random *random);
struct test_frame damage_sometimes(struct random *random, struct test_frame frame);

/* Change, add or delete one entry. It may be left naming something absent or unsuitable. */
void disturb_tables(struct leaf *leaf, struct random *random);
/* A frame and the port that it arrives on. Some are damaged, or cut short. */
struct test_frame random_frame(struct random *random, uint32_t *port);
