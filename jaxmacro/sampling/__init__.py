"""The runner, and what it rests on: programs, threads, hosts, memory, snapshots and timing."""
