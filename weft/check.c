#include "weft/check.h"

#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "config/config.h"
#include "lib/file.h"

#define USAGE                                                                               \
	"Usage: weft check [--print] [--summary] FILE...\n\n"                               \
	"Report each line that is ignored, unsupported or an error. The exit status is 1\n" \
	"if any is unsupported or an error. The file - is standard input.\n\n"              \
	"  --print    Write the canonical form of what would be applied\n"                  \
	"  --summary  Count each file's lines by class\n"

struct check_options {
	bool print;
	bool summary;
};

static bool read_file(const char *path, struct text *content, struct findings *findings)
{
	if (file_read(strcmp(path, "-") ? path : "/dev/stdin", CONFIG_FILE_LIMIT, content))
		return true;
	findings_add(findings, LINE_ERROR, "%s",
		     errno == EFBIG ? CONFIG_FILE_TOO_LARGE : strerror(errno));
	return false;
}

static void print_summary(const char *path, const struct line_counts *counts, struct text *out)
{
	text_append_printable(out, path);
	for (enum line_class class = 0; class < LINE_CLASS_COUNT; class ++)
		text_printf(out, "%s %zu %s", class ? "," : ":", counts->of[class],
			    line_class_name(class));
	text_append(out, "\n");
}

static bool check_file(const char *path, const struct check_options *options)
{
	struct text content = { 0 }, report = { 0 }, output = { 0 };
	struct findings findings = { 0 };
	struct line_counts counts;
	Weft__Config *config = NULL;
	bool passes;

	if (read_file(path, &content, &findings))
		config = config_load(content.bytes, content.length, &findings, &counts);
	findings_print(&findings, path, LINE_IGNORED, &report);
	if (config && options->print)
		config_print(config, &output);
	if (config && options->summary)
		print_summary(path, &counts, options->print ? &report : &output);
	fputs(text_string(&report), stderr);
	fputs(text_string(&output), stdout);
	passes = !findings_refuse(&findings);

	config_free(config);
	findings_free(&findings);
	text_free(&content);
	text_free(&report);
	text_free(&output);
	return passes;
}

int check_main(int argc, char **argv)
{
	static const struct option known[] = {
		{ "print", no_argument, NULL, 'p' },
		{ "summary", no_argument, NULL, 's' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	struct check_options options = { 0 };
	bool passes = true;
	int option;

	while ((option = getopt_long(argc, argv, "h", known, NULL)) == 'p' || option == 's') {
		options.print |= option == 'p';
		options.summary |= option == 's';
	}
	if (option != -1 || optind == argc) {
		fputs(USAGE, option == 'h' ? stdout : stderr);
		return option == 'h' ? 0 : 2;
	}
	for (int i = optind; i < argc; i++)
		passes &= check_file(argv[i], &options);
	if (fflush(stdout) || ferror(stdout)) {
		perror("weft check: standard output");
		return 1;
	}
	return passes ? 0 : 1;
}
