/*
 * weft/lab/lab.h - `weft lab`: containerlab topologies, built from namespaces and veth pairs.
 */
#pragma once

/* argv[0] is "lab". Returns the exit status. */
int lab_main(int argc, char **argv);
