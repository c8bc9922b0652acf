"""Running samplers: kernels, chunks, chains, threads, devices, hosts, snapshots and timing."""
