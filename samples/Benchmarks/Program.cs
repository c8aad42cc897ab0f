using Benchmarks;

// mpirun gives each process a terminal, whose set-up codes would otherwise end up before the JSON.
Environment.SetEnvironmentVariable("TERM", "dumb");
return await Application.RunAsync(args, Console.Out, Console.Error);
