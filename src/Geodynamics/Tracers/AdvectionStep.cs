namespace Geodynamics;

/// <summary>The flow through which tracers take one step.</summary>
internal sealed record AdvectionStep(VectorField Start, VectorField End, double Duration, RungeKutta Method)
{
    /// <summary>The velocity halfway. By default it is the mean of those at the ends.</summary>
    public VectorField? Middle { get; init; }

    /// <summary>The time at the end, if the step is one of a run.</summary>
    public double? Time { get; init; }

    /// <summary>The count of the run's steps so far, which varies what is drawn at random.</summary>
    public int Number { get; init; }

    /// <summary>The velocity of the mesh with its sign reversed, if it moves.</summary>
    public VectorField? Counterflow { get; init; }

    /// <summary>A free surface, which material crosses only by its <see cref="Deposition"/>.</summary>
    public IReadOnlyList<int> SurfaceFacets { get; init; } = [];

    /// <summary>The thickness that the surface gains in a unit of time, if tracers are to follow that.</summary>
    public Field? Deposition { get; init; }

    /// <summary>When a tracer has entered that has been inside for a share of the step. Outside a run it is 0.</summary>
    public double EntryTime(double age) => Time - age * Duration ?? 0;

    public VectorField Relative(VectorField velocity) => Counterflow is null ? velocity : velocity.Plus(Counterflow);

    /// <summary>The velocity's mean over the step, by Simpson's rule, which says how much crosses a boundary.</summary>
    public VectorField Mean =>
        VectorField.Blend(Start, End, 0.5) is var ends && Middle is null
            ? ends
            : VectorField.Blend(ends, Middle, 2.0 / 3);

    public void RequireFit(Mesh mesh)
    {
        if (Start.Mesh != mesh || End.Mesh != mesh)
            throw new ArgumentException("The velocity lives on another mesh than the tracers.");
        Require.Finite(Duration, "duration");
        Require.Within((int)Method, 2, 4, "order of the method");
    }
}
