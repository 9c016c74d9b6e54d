#include "vtysh/pager.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/ttydefaults.h>
#include <termios.h>
#include <unistd.h>

#include "lib/memory.h"

#define MORE		"--More--"
#define DEFAULT_ROWS	24
#define DEFAULT_COLUMNS 80

void pager_set_width(struct pager *pager, unsigned int columns)
{
	struct winsize window;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) < 0)
		return;
	if (!pager->original_width)
		pager->original_width = window.ws_col ?: DEFAULT_COLUMNS;
	window.ws_col = columns;
	ioctl(STDOUT_FILENO, TIOCSWINSZ, &window);
}

void pager_restore_width(struct pager *pager)
{
	if (pager->original_width)
		pager_set_width(pager, pager->original_width);
}

void pager_begin(struct pager *pager, bool wanted)
{
	struct winsize window = { 0 };

	pager->rows = 0;
	if (!wanted || !pager->length || ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) < 0)
		return;

	int length = pager->length != PAGER_AS_WINDOW ? pager->length : window.ws_row ?: DEFAULT_ROWS;

	/* The last row is for the question. */
	pager->rows = pager->rows_left = MAX(length - 1, 1);
	pager->columns = window.ws_col ?: DEFAULT_COLUMNS;
	pager->column = 0;
}

static char ask_for_more(void)
{
	struct termios usual = { 0 };
	char key;

	tcgetattr(STDIN_FILENO, &usual);

	struct termios single_keys = usual;

	single_keys.c_lflag &= ~(ICANON | ECHO | ISIG);
	single_keys.c_cc[VMIN] = 1;
	tcsetattr(STDIN_FILENO, TCSADRAIN, &single_keys);
	fputs(MORE, stdout);
	fflush(stdout);
	if (read(STDIN_FILENO, &key, 1) != 1)
		key = 'q';
	tcsetattr(STDIN_FILENO, TCSADRAIN, &usual);
	printf("\r%*s\r", (int)strlen(MORE), "");
	return key;
}

static bool make_room(struct pager *pager)
{
	if (pager->rows_left)
		return true;

	char key = ask_for_more();

	pager->rows_left = key == '\n' || key == '\r' ? 1 : pager->rows;
	return key != 'q' && key != 'Q' && key != CTRL('c');
}

static bool write_byte(struct pager *pager, char byte)
{
	bool takes_a_column = byte != '\n' && (byte & 0xc0) != 0x80;

	if (takes_a_column && pager->column == pager->columns) {
		pager->column = 0;
		if (!--pager->rows_left)
			putchar('\n');
	}
	if (!make_room(pager))
		return false;
	putchar(byte);
	pager->column += takes_a_column;
	if (byte == '\n') {
		pager->column = 0;
		pager->rows_left--;
	}
	return true;
}

bool pager_write(struct pager *pager, const char *bytes, size_t size)
{
	bool wanted = true;

	if (!pager->rows)
		fwrite(bytes, 1, size, stdout);
	for (size_t i = 0; pager->rows && wanted && i < size; i++)
		wanted = write_byte(pager, bytes[i]);
	fflush(stdout);
	return wanted;
}
