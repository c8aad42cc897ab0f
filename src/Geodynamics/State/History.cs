using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>All that the next time step depends on. Immutable.</summary>
/// <param name="Levels">The latest snapshots, the present one first.</param>
/// <param name="Tolerance">The relative change at which the solves for the present snapshot stopped.</param>
internal sealed record History(Snapshot[] Levels, double Tolerance)
{
    // Times that differ by less than this share of their size differ by their rounding alone.
    private const double TimeResolution = 1e-13;

    // Over less than this share of the history, a difference of two solves is their error and not a derivative.
    private const double ShortestDifference = 1e-6;

    public Snapshot Present => Levels[0];

    /// <summary>How the mesh was made from the model's, or null if it is the model's own.</summary>
    public BisectedMesh? Grid { get; init; }

    public PartStates Parts { get; init; } = new();

    /// <summary>The relative residual on which the present flow was accepted.</summary>
    public double FlowResidual { get; init; }

    /// <summary>The number of steps so far.</summary>
    public long Steps { get; init; }

    /// <summary>The smallest and the largest temperature at the start; empty for a steady state.</summary>
    public double[] InitialRange { get; init; } = [];

    /// <summary>
    /// By the name of the equation. Factors are reused across steps; an equation that is missing needs new ones.
    /// </summary>
    public ImmutableDictionary<string, FactorOrigin> Factors { get; init; } =
        ImmutableDictionary<string, FactorOrigin>.Empty;

    /// <summary>The levels from which the present's time derivatives follow.</summary>
    public Snapshot[] Earlier => Spaced(ShortestDifference * Span)[1..];

    /// <summary>
    /// The present with the flow that advected its other fields there. There must be an earlier level.
    /// </summary>
    public Snapshot AsStepped =>
        Present.With(FieldName.Flow, Extrapolation.Linear(Levels[1..], FieldName.Flow, Present.Time));

    /// <summary>The time from the oldest level to the present.</summary>
    public double Span => Present.Time - Levels[^1].Time;

    /// <summary>This history with the range of its present temperature as the initial one, unless it has one.</summary>
    public History WithInitialRange() =>
        InitialRange.Length > 0
            ? this
            : this with
            {
                InitialRange = [Present.Temperature.Minimum, Present.Temperature.Maximum],
            };

    /// <summary>
    /// The levels without those that lie closer than a gap to a later one, as after a very short step to an end time.
    /// </summary>
    public Snapshot[] Spaced(double gap)
    {
        gap = Math.Max(gap, TimeResolution * Math.Abs(Present.Time));
        List<Snapshot> kept = [Present];
        foreach (var level in Levels.Skip(1))
        {
            if (kept[^1].Time - level.Time > gap)
                kept.Add(level);
        }

        return [.. kept];
    }

    /// <summary>The formula for a field's time derivative at present.</summary>
    public TimeDerivative Derivative(FieldName name) => TimeDerivative.Backward(name, Present.Time, Earlier);

    /// <summary>The same history with every level converted, as for the equal spaces of other solvers.</summary>
    public History Map(Func<Snapshot, Snapshot> convert) => this with { Levels = [.. Levels.Select(convert)] };
}
