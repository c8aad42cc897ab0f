using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>A time step while it is being taken, as its parts see and change it.</summary>
/// <param name="equations">The equations at its start.</param>
/// <param name="start">The history from which it starts.</param>
/// <param name="levels">Those of that history's levels that the step uses.</param>
/// <param name="target">Where it ends.</param>
/// <param name="order">Its order, if there are levels enough.</param>
internal sealed class Step(CoupledEquations equations, History start, Snapshot[] levels, StepTarget target, int order)
{
    private const double CellsPerBody = 8;

    private double? speed;
    private Interval? bounds;

    public required TimeStepping Options { get; init; }

    /// <summary>An earlier try of this very step, if there was one.</summary>
    public Step? Trial { get; init; }

    /// <summary>Whether nothing is advected in it, since it only serves to find its own flow.</summary>
    public bool IsTrial { get; init; }

    public StepTarget Target => target;

    public History Start => start;

    public CoupledEquations EquationsAtStart { get; } = equations;

    /// <summary>The equations at its end.</summary>
    public CoupledEquations Equations { get; private set; } = equations;

    /// <summary>The earlier levels, the newest first, on the mesh of its end.</summary>
    public Snapshot[] Levels { get; private set; } = levels;

    public StepFormula Formula { get; private set; } = FormulaOn(levels, target, order);

    /// <summary>The state at its end: first predicted, and then solved.</summary>
    public Snapshot State { get; set; } = levels[0];

    /// <summary>The range of the exact temperature at its start.</summary>
    public Interval BoundsAtStart { get; } = start.Bounds ?? Interval.Of(start.Present.Temperature);

    /// <summary>The same at its end, once the temperature is solved.</summary>
    public Interval Bounds
    {
        get => bounds ?? BoundsAtStart;
        set => bounds = value;
    }

    /// <inheritdoc cref="History.Unbounded"/>
    public ImmutableDictionary<FieldName, Field> Unbounded { get; set; } = [];

    public double FlowResidual { get; set; }

    /// <summary>The speed of the solved flow about its mean.</summary>
    public double Speed => speed ??= Equations.Domain.Speed(State.Flow, aboutMean: true);

    /// <summary>The displacement that the solves of the flow leave uncertain, and that no step can mend.</summary>
    public double Uncertainty => (start.FlowResidual + FlowResidual) * Speed * Duration;

    /// <summary>
    /// The least length on which to judge a displacement. A law sees a composition only through its fit in each cell,
    /// so the smallest body that it can follow is some cells across.
    /// </summary>
    public double Resolution =>
        Equations.Laws.Readings.OfComposition
            ? CellsPerBody * Math.Sqrt(2 * Equations.Layer.Mesh.Area / Equations.Layer.Mesh.Cells.Count)
            : 0;

    public PartStates Parts { get; set; } = start.Parts;

    /// <summary>The mesh halfway through the step, if it moves.</summary>
    public MovingDomain? Halfway { get; private set; }

    /// <summary>The time at its end.</summary>
    public double Time => target.LawTime;

    /// <summary>The time that is left of the run. One without an end is taken to last as long again.</summary>
    public double Horizon
    {
        get
        {
            var now = start.LastSeen ?? start.Time;
            return double.IsFinite(Options.EndTime) ? Options.EndTime - now : Math.Max(Math.Abs(Time), Time - now);
        }
    }

    public double Duration => Time - start.Present.Time;

    /// <summary>The largest magnitude that a transported field has had in the run, before this step.</summary>
    public double Largest(FieldName name) =>
        name.IsOwn
            ? Math.Max(start.Largest.GetValueOrDefault(name), start.Present[name].LargestMagnitude)
            : Bounds.Magnitude;

    /// <summary>Lets the step end on a moved mesh. Every field keeps its values at the nodes.</summary>
    public void MoveMesh(MeshMotion motion, MovingDomain halfway)
    {
        Equations = Equations.MovedTo(motion);
        Levels = Array.ConvertAll(Levels, Equations.OnSameNodes);
        Formula = FormulaOn(Levels, target, order);
        State = Equations.OnSameNodes(State);
        Halfway = halfway;
    }

    /// <summary>The formulas see the levels that the history will keep.</summary>
    private static StepFormula FormulaOn(Snapshot[] levels, StepTarget target, int order) =>
        new(target.LawTime, [.. levels.Take(TimeStep.KeptLevels - 1)], order);
}
