using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>All that the next time step depends on. Immutable.</summary>
/// <param name="Levels">The latest snapshots, the present one first.</param>
/// <param name="Tolerance">The relative change at which the solves for the present snapshot stopped.</param>
internal sealed record History(Snapshot[] Levels, double Tolerance)
{
    // Over less than this share of the history, a difference of two solves is their error and not a derivative.
    private const double ShortestDifference = 1e-6;

    public Snapshot Present => Levels[0];

    /// <summary>
    /// The time of the event on which the last step ended, if it did. A law may jump there, so the present lies just
    /// before it, and the next step uses no older level.
    /// </summary>
    public double? Event { get; init; }

    /// <summary>The time as the user sees it.</summary>
    public double Time => Event ?? Present.Time;

    /// <summary>The time that laws read at the start of the next step. After an event, that is on its far side.</summary>
    public double LawTime => Restarts ? Math.BitIncrement(Time + Resolution(Time)) : Time;

    /// <summary>If the present ends a substep, the time of the last state that the user has seen.</summary>
    public double? LastSeen { get; init; }

    /// <summary>Whether the next step must do without older levels.</summary>
    public bool Restarts => Event is not null || Levels.Length == 1;

    /// <summary>The order of the step that led to the present.</summary>
    public int Order { get; init; }

    public StepReport? Report { get; init; }

    public StepForecast? Forecast { get; init; }

    /// <summary>The histories that the last step passed through unseen, the oldest first. No file holds them.</summary>
    public History[] Substeps { get; init; } = [];

    /// <summary>How the mesh was made from the model's, or null if it is the model's own.</summary>
    public BisectedMesh? Grid { get; init; }

    public PartStates Parts { get; init; } = new();

    /// <summary>The relative residual on which the present flow was accepted.</summary>
    public double FlowResidual { get; init; }

    /// <summary>The number of steps so far.</summary>
    public long Steps { get; init; }

    /// <summary>The range that the exact temperature cannot have left. It is null for a steady state.</summary>
    public Interval? Bounds { get; init; }

    /// <summary>The present fields that were brought within their bounds, as their equations gave them.</summary>
    public ImmutableDictionary<FieldName, Field> Unbounded { get; init; } = [];

    /// <summary>The largest magnitude that each of the user's fields has had in the run.</summary>
    public ImmutableDictionary<FieldName, double> Largest { get; init; } = [];

    /// <summary>The time derivatives of a lone state, as a linearisation gives them. No file holds them.</summary>
    public TimeDerivative? GivenDerivative { get; init; }

    /// <summary>
    /// By the name of the equation. Factors are reused across steps; an equation that is missing needs new ones.
    /// </summary>
    public ImmutableDictionary<string, FactorOrigin> Factors { get; init; } =
        ImmutableDictionary<string, FactorOrigin>.Empty;

    /// <summary>The formulas of the step that led to the present.</summary>
    public StepFormula Formula => new(Present.Time, Levels[1..], Order);

    /// <summary>Those from which the present's time derivatives follow, even after a very short step.</summary>
    public StepFormula Derivatives => new(Present.Time, Spaced(ShortestDifference * Span)[1..], Order);

    /// <summary>The time from the oldest level to the present.</summary>
    public double Span => Present.Time - Levels[^1].Time;

    /// <summary>The distance below which times differ by their rounding alone.</summary>
    public static double Resolution(double time) => 1e-13 * Math.Abs(time);

    /// <summary>
    /// The levels without those that lie closer than a gap to a later one, as after a very short step to an end time.
    /// </summary>
    public Snapshot[] Spaced(double gap)
    {
        gap = Math.Max(gap, Resolution(Present.Time));
        List<Snapshot> kept = [Present];
        foreach (var level in Levels.Skip(1))
        {
            if (kept[^1].Time - level.Time > gap)
                kept.Add(level);
        }

        return [.. kept];
    }

    /// <summary>The present as the transport left it, with the flow that some formulas say has advected it.</summary>
    public Snapshot AsStepped(StepFormula formula) =>
        formula.Order == 0
            ? Present
            : Present.Map(name =>
                name == FieldName.Flow ? formula.Flow(Present.Time) : Unbounded.GetValueOrDefault(name) ?? Present[name]
            );

    /// <summary>The same history with every level converted, as for the equal spaces of other solvers.</summary>
    public History Map(Func<Snapshot, Snapshot> convert)
    {
        Snapshot[] levels = [.. Levels.Select(convert)];
        var unbounded = Unbounded.IsEmpty
            ? Unbounded
            : Unbounded.ToImmutableDictionary(entry => entry.Key, entry => entry.Value.In(levels[0][entry.Key].Space));
        return this with { Levels = levels, Unbounded = unbounded };
    }
}
