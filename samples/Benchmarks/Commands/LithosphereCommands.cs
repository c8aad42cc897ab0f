using System.CommandLine;
using System.Text.Json.Nodes;
using static Geodynamics.Units;

namespace Benchmarks;

/// <summary>Plasticity without friction.</summary>
internal sealed class PunchCommand() : Subcommand("punch", "Prandtl's punch on a plastic bed.", LithosphereRun.Options)
{
    public override void Run(Job job)
    {
        var run = new LithosphereRun(job, Name, new Scheme(Cells: 16), Punch.CreateModel);
        run.Finish(Punch.Results(run.State));
    }
}

/// <summary>Shear bands with friction and the full pressure.</summary>
internal sealed class BrickCommand()
    : Subcommand("brick", "Shear bands in a stretched brick.", [.. LithosphereRun.Options, Friction, Regularisation])
{
    private static readonly Option<double> Friction = Flags.Number(
        "--friction",
        "The angle of friction, in degrees.",
        30,
        isPositive: false
    );
    private static readonly Option<double> Regularisation = Flags.Number(
        "--regularisation",
        "The plastic viscosity, in Pa s.",
        1e20,
        isPositive: false
    );

    public override void Run(Job job)
    {
        var run = new LithosphereRun(job, Name, new Scheme(Cells: 25), cells =>
            Brick.CreateModel(cells, job.Get(Friction) * Degree, job.Get(Regularisation))
        );
        run.Finish(Brick.Results(run.States(Brick.Stepping).Last()));
    }
}

/// <summary>One hard solve with friction and the full pressure.</summary>
internal sealed class SpiegelmanCommand : Subcommand
{
    private static readonly Option<double> Regularisation = Flags.Number(
        "--regularisation",
        "The plastic viscosity, in Pa s.",
        0,
        isPositive: false
    );

    private readonly Argument<int> number = new Argument<int>("CASE").AcceptOnlyFromAmong("1", "2", "3");

    public SpiegelmanCommand()
        : base("spiegelman", "A frictional layer is shortened.", [.. LithosphereRun.Options, Regularisation]) =>
        Add(number);

    public override void Run(Job job) =>
        new LithosphereRun(job, $"{Name}-{job.Get(number)}", new Scheme(Cells: 12), cells =>
            Spiegelman.CreateModel(job.Get(number), cells, job.Get(Regularisation))
        ).Finish([]);
}

/// <summary>Necking by a power law.</summary>
internal sealed class DetachmentCommand() : Subcommand("detachment", "A hanging slab necks.", LithosphereRun.Options)
{
    public override void Run(Job job)
    {
        var run = new LithosphereRun(job, Name, new Scheme(Cells: 14), Detachment.CreateModel);
        run.Finish(Detachment.Results(run.States(new TimeStepping { EndTime = 25 * Myr })));
    }
}

/// <summary>Elasticity.</summary>
internal sealed class MaxwellCommand()
    : Subcommand("maxwell", "Stress builds up in pure shear.", [.. LithosphereRun.Options, Time])
{
    private static readonly Option<double> Time = Flags.Number("--time", "The duration, in Maxwell times.", 1);

    public override void Run(Job job)
    {
        var run = new LithosphereRun(job, Name, new Scheme(Cells: 4), StressBuildUp.CreateModel);
        var end = job.Get(Time) * StressBuildUp.MaxwellTime;
        var stepping = new TimeStepping { EndTime = end, MaximumStep = end / 50 };
        run.Finish(StressBuildUp.Results(run.States(stepping).Last()));
    }
}

/// <summary>A free surface with a closed form.</summary>
internal sealed class RelaxationCommand()
    : Subcommand("relaxation", "A small wave of topography decays.", [.. LithosphereRun.Options, Wavelength])
{
    private static readonly Option<double> Wavelength = Flags.Number("--wavelength", "In depths of the layer.", 2);

    public override void Run(Job job)
    {
        var run = new LithosphereRun(job, Name, new Scheme(Cells: 24), cells =>
            Relaxation.Isoviscous(cells, job.Get(Wavelength))
        );
        run.Finish(new JsonObject { ["decay_time"] = Relaxation.DecayTime(run.States(Relaxation.Stepping)) });
    }
}

/// <summary>A free surface on a stiff lid.</summary>
internal sealed class CrameriCommand : Subcommand
{
    private readonly Argument<int> number = new Argument<int>("CASE").AcceptOnlyFromAmong("1", "2");

    public CrameriCommand()
        : base("crameri", "A cosine relaxes, or a plume lifts the surface for 3 Myr.", LithosphereRun.Options) =>
        Add(number);

    public override void Run(Job job)
    {
        var isCosine = job.Get(number) == 1;
        var run = new LithosphereRun(
            job,
            $"{Name}-{job.Get(number)}",
            new Scheme(Cells: 14),
            isCosine ? Crameri.Cosine : Crameri.Plume
        );
        var states = run.States(isCosine ? Relaxation.Stepping : new TimeStepping { EndTime = 3 * Myr });
        run.Finish(
            isCosine
                ? new JsonObject { ["decay_time_kyr"] = Relaxation.DecayTime(states) / kyr }
                : new JsonObject { ["height_m"] = states.Last().Surface.Heights.Max() }
        );
    }
}
