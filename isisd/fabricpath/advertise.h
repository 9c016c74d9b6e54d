/*
 * isisd/fabricpath/advertise.h - what our hellos and the topology's LSPs say.
 */
#pragma once

#include "isisd/fabricpath/domain.h"

void fabricpath_write_hello(struct isis_circuit *circuit, struct writer *out);
enum isis_drop fabricpath_check_hello(struct isis_circuit *circuit, struct cursor tlvs);
void fabricpath_advertise(const struct fabricpath_domain *domain, struct isis_content *content);
