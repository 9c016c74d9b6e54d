#include "lib/fault.h"

#include "lib/log.h"
#include "lib/text.h"

static Weft__Fault__Key key_of(const char *code, const char *subject)
{
	Weft__Fault__Key key = WEFT__FAULT__KEY__INIT;

	key.code = (char *)code;
	key.subject = (char *)subject;
	return key;
}

void fault_raise(struct bus *bus, const char *code, const char *subject, const char *format, ...)
{
	Weft__Fault__Key key = key_of(code, subject);
	Weft__Fault fault = WEFT__FAULT__INIT;
	struct text words = { 0 };
	va_list arguments;

	va_start(arguments, format);
	text_vprintf(&words, format, arguments);
	va_end(arguments);

	fault.key = &key;
	fault.text = words.bytes;
	if (bus_publish(bus, &fault.base))
		log_warning("fault-raised", "%s %s: %s", code, subject, fault.text);
	text_free(&words);
}

void fault_clear(struct bus *bus, const char *code, const char *subject)
{
	Weft__Fault__Key key = key_of(code, subject);
	Weft__Fault fault = WEFT__FAULT__INIT;

	fault.key = &key;
	if (bus_withdraw(bus, &fault.base))
		log_info("fault-cleared", "%s %s", code, subject);
}
