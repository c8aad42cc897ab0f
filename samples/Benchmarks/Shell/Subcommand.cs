using System.CommandLine;

namespace Benchmarks;

/// <summary>A benchmark on the command line, with the flags that all share.</summary>
internal abstract class Subcommand : Command
{
    protected Subcommand(string name, string description, params Option[] flags)
        : base(name, description)
    {
        foreach (var flag in (Option[])[.. flags, Flags.Solver, Flags.Threads, Flags.Output, Flags.Json])
            Add(flag);
    }

    public abstract void Run(Job job);
}
