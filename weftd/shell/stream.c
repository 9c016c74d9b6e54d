#include "weftd/shell/stream.h"

struct daemon_stream {
	struct job job;
	struct worker *worker;
	pid_t pid; /* Of the process that knows the operation. */
	uint64_t id;
	bool is_stalled;
};

struct local_stream {
	struct job job;
	struct operation_run *run;
};

static void conclude(struct shell *shell, const char *error)
{
	if (*error)
		shell_fail(shell, "%s", error);
	else
		shell_done(shell, true);
}

static worker_answered part_arrived;

static void ask_for_part(struct daemon_stream *stream)
{
	Weft__ControlRequest request = WEFT__CONTROL_REQUEST__INIT;
	struct worker *worker = stream->worker;

	if (!worker->channel || worker->child.pid != stream->pid) {
		shell_fail(stream->job.shell, "%s stopped before the end of its answer",
			   worker->name);
		free(stream);
		return;
	}
	request.id = stream->id;
	request.kind_case = WEFT__CONTROL_REQUEST__KIND_NEXT;
	request.next = true;
	stream->is_stalled = false;
	worker_call(worker, request, part_arrived, stream);
}

static void part_arrived(void *context, UNUSED struct worker *worker,
			 const Weft__ControlReply *reply)
{
	struct daemon_stream *stream = context;
	struct shell *shell = stream->job.shell;

	shell_output(shell, reply->output.data, reply->output.len);
	if (!reply->more) {
		conclude(shell, reply->error);
		free(stream);
	} else if (channel_congested(shell->channel)) {
		stream->is_stalled = true;
	} else {
		ask_for_part(stream);
	}
}

static void resume_daemon_stream(struct job *job)
{
	struct daemon_stream *stream = CONTAINER_OF(job, struct daemon_stream, job);

	if (stream->is_stalled)
		ask_for_part(stream);
}

static void abandon_daemon_stream(struct job *job)
{
	struct daemon_stream *stream = CONTAINER_OF(job, struct daemon_stream, job);

	worker_cancel(stream->worker, stream->id);
	free(stream);
}

void stream_from_daemon(struct shell *shell, const char *daemon, const Weft__Operation *request)
{
	struct worker *worker = supervisor_find_worker(shell->weftd->supervisor, daemon);
	Weft__ControlRequest start = WEFT__CONTROL_REQUEST__INIT;

	if (!worker || !worker->channel) {
		shell_fail(shell, "%s is not running: %s", daemon,
			   worker && worker->state != WORKER_STOPPED
				   ? "see show processes"
				   : "the configuration does not enable its feature");
		return;
	}

	struct daemon_stream *stream = NEW(struct daemon_stream);

	stream->job =
		(struct job){ .abandon = abandon_daemon_stream, .resume = resume_daemon_stream };
	stream->worker = worker;
	stream->pid = worker->child.pid;
	start.kind_case = WEFT__CONTROL_REQUEST__KIND_START;
	start.start = (Weft__Operation *)request;
	stream->id = worker_call(worker, start, part_arrived, stream);
	shell_wait_for(shell, &stream->job);
}

static void free_local_stream(struct job *job)
{
	struct local_stream *stream = CONTAINER_OF(job, struct local_stream, job);

	operation_end(stream->run);
	free(stream);
}

static void resume_local_stream(struct job *job)
{
	struct local_stream *stream = CONTAINER_OF(job, struct local_stream, job);
	struct text part = { 0 };
	bool more = true;

	while (more && !channel_congested(job->shell->channel)) {
		text_truncate(&part, 0);
		more = operation_step(stream->run, &part);
		shell_output(job->shell, part.bytes, part.length);
	}
	text_free(&part);
	if (!more) {
		conclude(job->shell, text_string(&stream->run->error));
		free_local_stream(job);
	}
}

void stream_from_weftd(struct shell *shell, const struct operation *operation,
		       const Weft__Operation *request)
{
	struct local_stream *stream = NEW(struct local_stream);

	stream->job = (struct job){ .abandon = free_local_stream, .resume = resume_local_stream };
	stream->run = operation_start(operation, shell, request);
	shell_wait_for(shell, &stream->job);
	resume_local_stream(&stream->job);
}
