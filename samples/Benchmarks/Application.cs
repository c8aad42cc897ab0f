using System.CommandLine;

namespace Benchmarks;

/// <summary>The command line. Any error ends in its message and the status 1.</summary>
internal static class Application
{
    public static async Task<int> RunAsync(string[] arguments, TextWriter output, TextWriter error)
    {
        var root = new RootCommand(
            "The paper's benchmarks and others. With no command it runs the paper's four convection cases."
        );
        Subcommand[] subcommands =
        [
            new ConvectionCommand(),
            new ManufacturedCommand(),
            new StokesCommand(),
            new TracersCommand(),
            new RayleighTaylorCommand(),
            new EntrainmentCommand(),
            new ConductionCommand(),
            new TransientCommand(),
            TimeAccuracyCommand.OfOverturn(),
            TimeAccuracyCommand.OfMovingPlate(),
            new KingCommand(),
            new PhaseChangeCommand(),
            new LatentHeatCommand(),
            new SphereCommand(),
            new ShellCommand(),
            new SubductionCommand(),
            new PunchCommand(),
            new BrickCommand(),
            new SpiegelmanCommand(),
            new DetachmentCommand(),
            new MaxwellCommand(),
            new RelaxationCommand(),
            new CrameriCommand(),
            new OnsetCommand(),
            new DoubleDiffusionCommand(),
            new CoreCommand(),
            new StabilityCommand(),
            new AdjointCommand(),
            new ModesCommand(),
            new FiguresCommand(),
        ];
        foreach (var subcommand in subcommands)
        {
            subcommand.SetAction(
                (parsed, cancellationToken) =>
                    Task.Run(() => Run(subcommand, parsed, output, error, cancellationToken), CancellationToken.None)
            );
            root.Add(subcommand);
        }

        // Flags without a command belong to the default one.
        var isDefault =
            arguments is []
            || (arguments[0].StartsWith('-') && arguments[0] is not ("-h" or "-?" or "--help" or "--version"));
        var settings = new InvocationConfiguration
        {
            Output = error,
            Error = error,
            ProcessTerminationTimeout = TimeSpan.FromMinutes(10),
        };
        var result = root.Parse(isDefault ? ["convection", .. arguments] : arguments);
        settings.Output = result.Errors.Count == 0 ? output : TextWriter.Null;
        return await result.InvokeAsync(settings);
    }

    private static int Run(
        Subcommand subcommand,
        ParseResult parsed,
        TextWriter output,
        TextWriter error,
        CancellationToken cancellationToken
    )
    {
        Job? job = null;
        try
        {
            using var threads = Parallelism.Limit(parsed.GetValue(Flags.Threads) ?? Environment.ProcessorCount);
            job = new(parsed, output, error, cancellationToken);
            subcommand.Run(job);
            job.Report.Finish();
            return 0;
        }
        catch (Exception exception)
        {
            job?.Report.Finish();
            error.WriteLine(exception is OperationCanceledException ? "Stopped." : exception.Message);
            return exception is OperationCanceledException ? 130 : 1;
        }
    }
}
