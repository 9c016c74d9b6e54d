#include "lib/json.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>

void json_write_string(struct text *out, const char *string)
{
	text_append(out, "\"");
	while (*string) {
		size_t size = utf8_character_size(string);

		if (size == 0)
			text_append(out, "\\ufffd");
		else if (*string == '"' || *string == '\\')
			text_printf(out, "\\%c", *string);
		else if ((uint8_t)*string < 0x20 || *string == 0x7f)
			text_printf(out, "\\u%04x", *string);
		else
			text_append_bytes(out, string, size);
		string += MAX(size, 1);
	}
	text_append(out, "\"");
}

static void write_enumeration(struct text *out, const ProtobufCEnumDescriptor *type, int number)
{
	const ProtobufCEnumValue *value = protobuf_c_enum_descriptor_get_value(type, number);

	if (!value) {
		text_printf(out, "\"%d\"", number);
		return;
	}
	size_t start = out->length;

	json_write_string(out, value->name);
	for (size_t i = start; i < out->length; i++)
		out->bytes[i] = (char)tolower(out->bytes[i]);
}

static void write_bytes(struct text *out, const ProtobufCBinaryData *bytes)
{
	text_append(out, "\"");
	for (size_t i = 0; i < bytes->len; i++)
		text_printf(out, "%02x", bytes->data[i]);
	text_append(out, "\"");
}

static void write_real(struct text *out, double number)
{
	if (isfinite(number))
		text_printf(out, "%.15g", number);
	else
		text_append(out, "null");
}

/* Write one value and return its size in memory, which is the stride of a repeated field. */
static size_t write_value(struct text *out, const ProtobufCFieldDescriptor *field,
			  const void *value)
{
	switch (field->type) {
	case PROTOBUF_C_TYPE_INT32:
	case PROTOBUF_C_TYPE_SINT32:
	case PROTOBUF_C_TYPE_SFIXED32:
		text_printf(out, "%" PRId32, *(const int32_t *)value);
		return sizeof(int32_t);
	case PROTOBUF_C_TYPE_INT64:
	case PROTOBUF_C_TYPE_SINT64:
	case PROTOBUF_C_TYPE_SFIXED64:
		text_printf(out, "%" PRId64, *(const int64_t *)value);
		return sizeof(int64_t);
	case PROTOBUF_C_TYPE_UINT32:
	case PROTOBUF_C_TYPE_FIXED32:
		text_printf(out, "%" PRIu32, *(const uint32_t *)value);
		return sizeof(uint32_t);
	case PROTOBUF_C_TYPE_UINT64:
	case PROTOBUF_C_TYPE_FIXED64:
		text_printf(out, "%" PRIu64, *(const uint64_t *)value);
		return sizeof(uint64_t);
	case PROTOBUF_C_TYPE_FLOAT:
		write_real(out, *(const float *)value);
		return sizeof(float);
	case PROTOBUF_C_TYPE_DOUBLE:
		write_real(out, *(const double *)value);
		return sizeof(double);
	case PROTOBUF_C_TYPE_BOOL:
		text_append(out, *(const protobuf_c_boolean *)value ? "true" : "false");
		return sizeof(protobuf_c_boolean);
	case PROTOBUF_C_TYPE_ENUM:
		write_enumeration(out, field->descriptor, *(const int *)value);
		return sizeof(int);
	case PROTOBUF_C_TYPE_STRING:
		json_write_string(out, *(char *const *)value ? *(char *const *)value : "");
		return sizeof(char *);
	case PROTOBUF_C_TYPE_BYTES:
		write_bytes(out, value);
		return sizeof(ProtobufCBinaryData);
	case PROTOBUF_C_TYPE_MESSAGE:
		json_write_message(out, *(ProtobufCMessage *const *)value);
		return sizeof(ProtobufCMessage *);
	}
	abort();
}

static const void *member_at(const ProtobufCMessage *message, size_t offset)
{
	return (const char *)message + offset;
}

static bool is_written(const ProtobufCMessage *message, const ProtobufCFieldDescriptor *field)
{
	if (field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF)
		return *(const uint32_t *)member_at(message, field->quantifier_offset) == field->id;
	if (field->type == PROTOBUF_C_TYPE_MESSAGE && field->label != PROTOBUF_C_LABEL_REPEATED)
		return *(void *const *)member_at(message, field->offset);
	return true;
}

/* The items of a repeated field, without brackets. */
static void write_items(struct text *out, const ProtobufCMessage *message,
			const ProtobufCFieldDescriptor *field, bool *has_items)
{
	size_t count = *(const size_t *)member_at(message, field->quantifier_offset);
	const char *item = *(char *const *)member_at(message, field->offset);

	for (size_t i = 0; i < count; i++) {
		text_append(out, *has_items ? "," : "");
		/* A line for each row keeps long results usable with line-based tools. */
		text_append(out, field->type == PROTOBUF_C_TYPE_MESSAGE ? "\n" : "");
		item += write_value(out, field, item);
		*has_items = true;
	}
}

/* The field that later parts continue, if there is one. */
static const ProtobufCFieldDescriptor *rows_field(const ProtobufCMessageDescriptor *type)
{
	const ProtobufCFieldDescriptor *last =
		type->n_fields > 0 ? &type->fields[type->n_fields - 1] : NULL;

	return last && last->label == PROTOBUF_C_LABEL_REPEATED ? last : NULL;
}

/* Everything up to the first item of the rows. */
static void write_opening(struct text *out, const ProtobufCMessage *message)
{
	const ProtobufCMessageDescriptor *type = message->descriptor;
	const char *separator = "";

	text_append(out, "{");
	for (size_t i = 0; i < type->n_fields; i++) {
		const ProtobufCFieldDescriptor *field = &type->fields[i];

		if (!is_written(message, field))
			continue;
		text_printf(out, "%s\"%s\":", separator, field->name);
		separator = ",";
		if (field->label != PROTOBUF_C_LABEL_REPEATED) {
			write_value(out, field, member_at(message, field->offset));
			continue;
		}
		text_append(out, "[");
		if (field != rows_field(type)) {
			write_items(out, message, field, &(bool){ false });
			text_append(out, "]");
		}
	}
}

void json_write_part(struct text *out, struct json_stream *stream, const ProtobufCMessage *part,
		     bool last)
{
	const ProtobufCFieldDescriptor *rows = rows_field(part->descriptor);

	if (!stream->opened)
		write_opening(out, part);
	stream->opened = true;
	if (rows)
		write_items(out, part, rows, &stream->has_rows);
	if (last)
		text_append(out, rows ? "]}" : "}");
}

void json_write_message(struct text *out, const ProtobufCMessage *message)
{
	json_write_part(out, &(struct json_stream){ 0 }, message, true);
}
