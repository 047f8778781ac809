"""Real PostgreSQL, Redis, workers and web servers, started on loopback for one test or benchmark."""

import gzip
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import requests
import yaml

ROOT = Path(__file__).resolve().parents[2]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
PATIENCE = 90
RELEASES = sorted((ROOT / "tests" / "fixtures").glob("release-*"))


class Missing(Exception):
    """A program that is not installed."""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what):
    deadline, pause = time.monotonic() + PATIENCE, 0.05
    while time.monotonic() < deadline:
        with suppress(requests.ConnectionError):
            if outcome := condition():
                return outcome
        time.sleep(pause)
        # Asking often would take the CPU from the very work that is waited for.
        pause = min(1.5 * pause, 0.5)
    raise AssertionError(f"Gave up waiting for {what}")


def program(name):
    # Debian keeps PostgreSQL's server programs off the path.
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    if found := shutil.which(name) or (debian and str(debian[-1])):
        return found
    raise Missing(name)


class Process:
    """A command in a process group of its own, so that a kill takes its children too."""

    def __init__(self, command, log, **options):
        self.command, self.log, self.options = command, log, options
        self.start()

    def start(self):
        with self.log.open("ab") as output:
            self.running = subprocess.Popen(
                self.command, stdout=output, stderr=output, start_new_session=True, **self.options
            )

    def kill(self):
        with suppress(ProcessLookupError):
            os.killpg(self.running.pid, signal.SIGKILL)
        self.running.wait()


class Postgres:
    def __init__(self):
        self.initdb, self.pg_ctl, self.createdb = map(program, ("initdb", "pg_ctl", "createdb"))
        self.folder, self.port, self.databases = (
            Path(tempfile.mkdtemp(prefix="escapement-pg-")),
            free_port(),
            0,
        )
        # PostgreSQL refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run(
            self.initdb,
            "-D",
            "data",
            "-U",
            "escapement",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
        )
        self.start()

    def _run(self, *command):
        subprocess.run(command, cwd=self.folder, user=self.user, check=True, capture_output=True)

    def start(self):
        # -F: no flushing. The tests crash the server, but never the computer under it.
        options = f"-F -h 127.0.0.1 -p {self.port} -k {self.folder}"
        self._run(self.pg_ctl, "-D", "data", "-l", "log", "-o", options, "-w", "start")

    def crash(self):
        self._run(self.pg_ctl, "-D", "data", "-m", "immediate", "-w", "stop")

    def new_database(self, copy_of=""):
        """Its address. `copy_of` is the address of an earlier one."""
        self.databases += 1
        name, template = f"escapement{self.databases}", copy_of.rpartition("/")[2] or "template1"
        server = ("-h", "127.0.0.1", "-p", str(self.port), "-U", "escapement")
        self._run(self.createdb, *server, "--template", template, name)
        return f"postgres://escapement@127.0.0.1:{self.port}/{name}"

    def close(self):
        with suppress(subprocess.CalledProcessError):
            self.crash()
        shutil.rmtree(self.folder, ignore_errors=True)


class Installation:
    """One installation in `folder`: embedded, unless given a database or started with Redis."""

    def __init__(self, folder, **variables):
        self.folder, self.port, self.processes = folder, free_port(), []
        folder.mkdir(exist_ok=True)
        # Without its bytecode, each of the many processes started here would compile the project again.
        own = ("DATABASE_URL", "REDIS_URL", "DJANGO_", "ESCAPEMENT_", "PORT", "PYTHONDONTWRITEBYTECODE")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(own)} | {
            "ESCAPEMENT_DATA_DIR": str(folder / "data"),
            "PATH": os.pathsep.join(
                map(str, (self._scripts(), Path(sys.executable).parent, os.environ["PATH"]))
            ),
            "PYTHONPATH": str(ROOT),
            "OPENBLAS_NUM_THREADS": "1",
            **variables,
        }
        self.url = f"http://127.0.0.1:{self.port}"
        self.sqlite_file = folder / "data" / "escapement.sqlite3"

    def _scripts(self):
        """A checkout has no `escapement` command until it is installed, so stand one in."""
        script = self.folder / "bin" / "escapement"
        script.parent.mkdir(exist_ok=True)
        script.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{ROOT / "manage.py"}" "$@"\n')
        script.chmod(0o755)
        return script.parent

    def manage(self, *arguments, check=True):
        done = self.run(["escapement", *map(str, arguments)])
        assert not (check and done.returncode), done.stderr
        return done.stdout if check else done

    def manage_short_of_room(self, *arguments):
        """Writes fail once a file reaches 64 kB, as they would on a full disk."""
        return self.run(["sh", "-c", 'ulimit -f 128 && exec escapement "$@"', "sh", *map(str, arguments)])

    def start_from(self, release):
        """With the SQLite database that a release left."""
        return self.start_with(gzip.decompress((release / "escapement.sqlite3.gz").read_bytes()))

    def start_with(self, database):
        self.sqlite_file.parent.mkdir()
        self.sqlite_file.write_bytes(database)
        return self.sqlite_file

    def python(self, code):
        return self.manage("shell", "--no-imports", "-c", code)

    def run(self, command):
        return subprocess.run(command, env=self.environment, cwd=self.folder, capture_output=True, text=True)

    def spawn(self, name, command):
        log = self.folder / f"{name}-{len(self.processes)}.log"
        self.processes.append(Process(command, log, env=self.environment, cwd=self.folder))
        return self.processes[-1]

    def start_redis(self):
        port = free_port()
        self.environment["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
        _, *options = COMPOSE["redis"]["command"]
        return self.spawn(
            "redis", [program("redis-server"), *options, "--bind", "127.0.0.1", "--port", str(port)]
        )

    def start_service(self, name, *more):
        """The compose file's own command, on a loopback port."""
        return self.spawn(name, [*self._local(COMPOSE[name]["command"]), *more])

    def healthy(self, name):
        """The compose file's own health check."""
        style, *check = self._local(COMPOSE[name]["healthcheck"]["test"])
        return self.run(["sh", "-c", *check] if style == "CMD-SHELL" else check).returncode == 0

    def _local(self, command):
        here = f"127.0.0.1:{self.port}"
        return [
            part.replace("127.0.0.1:8000", here).replace("0.0.0.0:8000", here).replace("$$", "$")
            for part in command
        ]

    def serve(self, *options):
        server = self.spawn("serve", ["escapement", "serve", "--port", str(self.port), *options])
        self.wait_until_ready()
        return server

    def wait_until_ready(self):
        wait_for(lambda: requests.get(f"{self.url}/ready/", timeout=PATIENCE).ok, "the web server")

    def logs(self):
        return "\n".join(
            f"--- {process.log.name}\n{process.log.read_text()[-3000:]}" for process in self.processes
        )

    def close(self):
        for process in self.processes:
            process.kill()
