namespace Geodynamics;

/// <summary>A time step while it is being taken, as its parts see and change it.</summary>
/// <param name="equations">The equations at its start.</param>
/// <param name="start">The history from which it starts.</param>
/// <param name="levels">Those of that history's levels that the step uses.</param>
/// <param name="prediction">The state at its end, extrapolated from them.</param>
internal sealed class Step(CoupledEquations equations, History start, Snapshot[] levels, Snapshot prediction)
{
    public required TimeStepping Options { get; init; }

    /// <summary>The result of an earlier try of this very step, if there was one.</summary>
    public History? Trial { get; init; }

    public History Start => start;

    public CoupledEquations EquationsAtStart { get; } = equations;

    /// <summary>The equations at its end.</summary>
    public CoupledEquations Equations { get; private set; } = equations;

    /// <summary>The earlier levels, the newest first, on the mesh of its end.</summary>
    public Snapshot[] Levels { get; private set; } = levels;

    /// <summary>The state at its end: first predicted, and then solved.</summary>
    public Snapshot State { get; set; } = prediction;

    public PartStates Parts { get; set; } = start.Parts;

    /// <summary>The mesh halfway through the step, if it moves.</summary>
    public MovingDomain? Halfway { get; private set; }

    /// <summary>The time at its end.</summary>
    public double Time => State.Time;

    public double Duration => Time - start.Present.Time;

    /// <summary>Lets the step end on a moved mesh. Every field keeps its values at the nodes.</summary>
    public void MoveMesh(MeshMotion motion, MovingDomain halfway)
    {
        Equations = Equations.MovedTo(motion);
        Levels = Array.ConvertAll(Levels, Equations.OnSameNodes);
        State = Equations.OnSameNodes(State);
        Halfway = halfway;
    }
}
