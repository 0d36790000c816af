"""The options of a table, and its rows on their way to a file or the screen."""

from __future__ import annotations

import signal
import sys
from argparse import Namespace
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import ExitStack, closing
from functools import partial

from cysignals.pysignals import changesignal

from ..errors import InputError
from ..tables.batches import batches_of
from ..tables.file import table_file
from ..tables.rows import STARTS, row_of
from ..tables.spreading import spread
from ..tables.table import computed_here, with_progress
from .arguments import UsageError

_CONNECT_SECONDS = 5


def _executor(options: Namespace, stack: ExitStack) -> Executor | None:
    if options.scheduler is not None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask; run 'pip install distributed'") from None
        client: Executor = stack.enter_context(Client(options.scheduler, timeout=_CONNECT_SECONDS))
        return client
    if options.jobs in (None, 1):
        return None
    pool = ProcessPoolExecutor(  # the workers leave an interrupt to this process
        options.jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    stack.callback(pool.shutdown, cancel_futures=True)
    return pool


def write_table(options: Namespace) -> None:
    """Write the rows that are missing, each as soon as it is known."""
    style = options.format
    if style not in STARTS:
        raise UsageError("a table has the --format text, latex or json")
    if options.jobs is not None and options.jobs < 1:
        raise UsageError("--jobs must be at least 1")
    if options.jobs is not None and options.scheduler is not None:
        raise UsageError("give either --jobs or --scheduler")
    wanted = partial(batches_of, options.table, options.group, options.type)
    batches = wanted()
    with ExitStack() as stack:
        # Sage's own handler jumps out of C code, and can leave malloc locked. A row is short, so
        # an interrupt may wait for Python.
        stack.enter_context(changesignal(signal.SIGINT, signal.default_int_handler))
        file, executor = None, _executor(options, stack)
        if options.output is not None:
            triples = (e for batch in batches for e in batch.triples())
            file = stack.enter_context(table_file(options.output, style, triples))
            batches = wanted(file.finished)
        if executor is None:
            rows = ((degree, row_of(psi, style)) for degree, psi in computed_here(batches))
        else:
            rows = stack.enter_context(closing(spread(batches, style, executor)))
        progress = sys.stderr.isatty() and (file is not None or not sys.stdout.isatty())
        for line in with_progress(rows, options.table, progress):
            if file is None:
                print(line, flush=True)
            else:
                file.add(line)
