using System.CommandLine;

namespace Benchmarks;

/// <summary>One run of the program: its flags, and where its results go.</summary>
internal sealed class Job
{
    private readonly ParseResult parsed;

    public Job(ParseResult parsed, TextWriter output, TextWriter error, CancellationToken cancellationToken)
    {
        this.parsed = parsed;
        Cancellation = cancellationToken;
        Solver = Get(Flags.Solver) switch
        {
            "csparse" => LinearSolver.CSparse,
            "mkl" => LinearSolver.Mkl(),
            "petsc" => Petsc.PetscSolver.Start(),
            _ => LinearSolver.Managed,
        };
        Report = IsLeader ? new(output, error, Get(Flags.Json)) : new(TextWriter.Null, TextWriter.Null, isJson: true);

        // A folder that cannot be made should fail now, and not after the run.
        OutputFolder = IsLeader && Get(Flags.Output) is { } folder ? Directory.CreateDirectory(folder).FullName : null;
    }

    public LinearSolver Solver { get; }

    /// <summary>Whether this is the one process that prints and writes files.</summary>
    private bool IsLeader => Solver.Processes.Rank == 0;

    public Accuracy? Accuracy =>
        Get(Flags.Accuracy) is { } error ? new Accuracy(error) { Degree = Get(Flags.Degree) } : null;

    public Report Report { get; }

    public string? OutputFolder { get; }

    public CancellationToken Cancellation { get; }

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    public T GetRequired<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>The flags, and a subcommand's own defaults where there are none.</summary>
    public Scheme Scheme(Scheme defaults) =>
        new(
            Get(Flags.Cells) ?? defaults.Cells,
            Get(Flags.Degree) ?? defaults.Degree,
            Get(Flags.Grading) ?? defaults.Grading,
            Get(Flags.Delta) ?? defaults.Delta,
            Has(Flags.Penalty) ? Get(Flags.Penalty)! : defaults.Penalty,
            Has(Flags.Method) ? Get(Flags.Method)! : defaults.Method
        );

    /// <summary>The same, but by default with a coarse start if an accuracy is asked for.</summary>
    public Scheme Scheme(Scheme defaults, Scheme coarse) => Scheme(Accuracy is null ? defaults : coarse);

    /// <summary>Writes a file in the output folder, if there is one.</summary>
    public void Save(string name, Action<string> write)
    {
        if (OutputFolder is not null)
            write(Path.Combine(OutputFolder, name));
    }
}
