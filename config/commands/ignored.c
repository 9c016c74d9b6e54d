/*
 * config/commands/ignored.c - NX-OS's lines that cannot change how Weft forwards.
 *
 * A row here is a promise that skipping the line is harmless. If in doubt, it is unsupported.
 */
#include "config/command.h"

#define ACCOUNTS   IGNORED("Linux manages accounts and remote access")
#define MANAGEMENT IGNORED("Linux provides the management services")
#define PLATFORM   IGNORED("it concerns Nexus hardware or software")
#define SESSION	   IGNORED("it is a command of the shell, not configuration")

static const struct command commands[] = {
	{ .in = "global" },
	{ "{aaa|role|ssh|telnet|userpassphrase} ...", ACCOUNTS },
	{ "username <name:word> [{password|secret} <password:secret>] ...", ACCOUNTS },
	{ "enable {password|secret} <password:secret> ...", ACCOUNTS },
	{ "password {strength-check|secure-mode|prompt} ...", ACCOUNTS },
	{ "{radius-server|tacacs-server} [key <key:secret>] ...", ACCOUNTS },
	{ "aaa group server ...", ACCOUNTS, .enters = "server-group" },
	{ "role name ...", ACCOUNTS, .enters = "role" },
	{ "line {console|vty|com1} ...", ACCOUNTS, .enters = "line" },

	{ "snmp-server [{community|host} <key:secret>] ...", MANAGEMENT },
	{ "snmp-server user <name:word> [<role:word>] [auth <key:secret>] ...", MANAGEMENT,
	  .enters = "snmp-user" },
	{ "rmon [trap <community:secret>] ...", MANAGEMENT },
	{ "ntp [authentication-key <key:secret>] ...", MANAGEMENT },
	{ "{banner|cdp|clock|grpc|logging|netconf|nxapi} ...", MANAGEMENT },
	{ "ip {domain-list|domain-lookup|domain-name|host|name-server|radius|tacacs} ...",
	  MANAGEMENT },
	{ "mac address-table notification ...", MANAGEMENT },
	{ "feature {bash-shell|grpc|netconf|ntp|nxapi|openconfig|privilege|restconf|scheduler"
	  "|scp-server|sftp-server|ssh|tacacs+|telnet}",
	  MANAGEMENT },
	{ "event manager applet ...", MANAGEMENT, .enters = "applet" },
	{ "interface <name:management>", IGNORED("Linux manages the management port"),
	  .enters = "port" },
	{ "vrf context management", IGNORED("Linux manages the management port"),
	  .enters = "management-vrf" },

	{ "{bloggerd|boot|cli|diagnostic|icam|license|power|version} ...", PLATFORM },
	{ "install feature-set ...", PLATFORM },
	{ "hardware access-list tcam ...", PLATFORM },
	{ "hardware profile tcam resource service-template ...", PLATFORM },
	{ "hardware profile tcam resource template ...", PLATFORM, .enters = "tcam-template" },
	{ "system {cores|memory-thresholds} ...", PLATFORM },
	{ "service unsupported-transceiver", PLATFORM },
	{ "ip {pim|routing multicast|igmp snooping} event-history ...", PLATFORM },
	{ "fabric multicast event-history ...", PLATFORM },
	{ "vdc ...", PLATFORM, .enters = "vdc" },
	{ "cfs ...", IGNORED("switches do not hand each other configuration") },
	{ "system default switchport", IGNORED("a port bridges by default") },
	{ "no system default switchport shutdown", IGNORED("a port is up by default") },
	{ "no feature ...", IGNORED("that feature is off already") },

	{ "{copy|show|sh running-config|terminal|wr|write} ...", SESSION },
	{ "do {copy|show|sh|terminal|wr|write} ...", SESSION },

	{ .in = "vrf" },
	{ "ip {domain-list|domain-name|name-server} ...", MANAGEMENT },

	{ .in = "port" },
	{ "spanning-tree port type edge [trunk]", IGNORED("every port forwards at once") },

	{ .in = "port svi subinterface" },
	{ "{cdp|load-interval|logging|snmp} ...", MANAGEMENT },

	{ .in = "port loopback svi subinterface" },
	{ "no {ip|ipv6} redirects", IGNORED("no redirects are sent") },

	/* Terminals wrap this long line, and it gets saved that way. */
	{ .in = "snmp-user" },
	{ "[<key:secret>] {priv|localizedkey|localizedV2key|engineID} ...", INSIDE },

	{ .in = "line" },
	{ "{absolute-timeout|databits|exec-timeout|flowcontrol|modem|parity|session-limit|speed"
	  "|stopbits|terminal} ...",
	  INSIDE },

	{ .in = "server-group" },
	{ "{deadtime|server|source-interface|use-vrf} ...", INSIDE },

	{ .in = "role" },
	{ "{description|rule} ...", INSIDE },

	{ .in = "applet" },
	{ "{action|description|event} ...", INSIDE },

	{ .in = "management-vrf" },
	{ "{ip|ipv6} {route|domain-list|domain-name|name-server} ...", INSIDE },
	{ "{address-family|description} ...", INSIDE },

	{ .in = "tcam-template" },
	{ "{arp-ether|e-racl|ifacl|ing-racl|racl|vacl|vpc-convergence} ...", INSIDE },

	{ .in = "vdc" },
	{ "{allocate|allow|cpu-share|limit-resource} ...", INSIDE },
	{ 0 },
};

const struct area ignored_area = { .title = "Ignored lines", .commands = commands };
