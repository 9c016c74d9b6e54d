"""GoBGP, BIRD and ExaBGP, each started in a host whose IPv4 address is its router ID."""

import json
import textwrap


def write_config(node, suffix, text):
    path = node.lab.directory / f"{node.name}.{suffix}"
    path.write_text(text)
    return path


def start_gobgp(node, as_number, neighbors):
    """`neighbors` are as in GoBGP's configuration. The `gobgp` command then works in the node."""
    config = write_config(node, "json", json.dumps({
        "global": {"config": {"as": as_number, "router-id": node.address}},
        "neighbors": neighbors,
    }))
    node.spawn(f"gobgpd -t json -f {config} --api-hosts 127.0.0.1:50051 --pprof-disable")


def start_bird(node, protocols, options=""):
    config = write_config(node, "bird", f"log stderr all; router id {node.address};\n"
                                        f"protocol device {{}}\n{protocols}\n")
    node.spawn(f"bird {options} -f -c {config} -s {config}.socket")


def birdc(node, command):
    return node.run(f"birdc -s {node.lab.directory}/{node.name}.bird.socket {command}")


def start_exabgp(node, neighbor):
    """Returns a function that lists the UPDATEs received so far, as ExaBGP's JSON.

    `neighbor` is its block of configuration, with the word RECORD on a line.
    """
    received = write_config(node, "received", "")
    recorder = write_config(node, "sh", f"#!/bin/sh\ncat >> {received}\n")
    recorder.chmod(0o755)
    config = write_config(node, "exabgp", textwrap.dedent(f"""
        process recorder {{
            run {recorder};
            encoder json;
        }}""") + neighbor.replace("RECORD", """
            api {
                processes [ recorder ];
                receive { parsed; update; }
            }"""))
    node.spawn(f"env exabgp.daemon.user=root exabgp.daemon.drop=false exabgp.api.cli=false "
               f"/usr/sbin/exabgp {config}")
    return lambda: [json.loads(line)["neighbor"]["message"].get("update", {})
                    for line in received.read_text().split("\n")[:-1] if '"message"' in line]
