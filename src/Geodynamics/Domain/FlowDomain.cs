namespace Geodynamics;

/// <summary>
/// Where the flow is solved, and how a velocity on the whole mesh follows from its unknowns. It is safe to share
/// between threads.
/// </summary>
internal sealed class FlowDomain
{
    /// <summary>The quadrature of speeds and rates that only steer a solver.</summary>
    public const int RoughDegree = 2;

    private readonly Layer layer;
    private readonly Field? specificVolume;

    /// <summary>Describes the flow of a method of a given degree.</summary>
    /// <param name="layer">The whole mesh.</param>
    /// <param name="degree">That of the method.</param>
    /// <param name="density">The ρ in div(ρ u) = 0, or null for a constant.</param>
    /// <param name="partial">The part that flows, or null for all.</param>
    public FlowDomain(Layer layer, int degree, Func<Vector2D, double>? density, PartialFlow? partial)
    {
        this.layer = layer;
        Density = density;
        Partial = partial;
        if (density is null)
            return;
        specificVolume = Field.Interpolate(FunctionSpace.Continuous(layer.Mesh, degree), point =>
            1 / density(point.Position)
        );
        TypicalDensity = 2 / (specificVolume.Minimum + specificVolume.Maximum);
    }

    public Layer Layer => layer;

    public Func<Vector2D, double>? Density { get; }

    /// <summary>What turns a stream function of mass into about one of volume.</summary>
    public double TypicalDensity { get; } = 1;

    public PartialFlow? Partial { get; }

    /// <summary>The velocity of the whole mesh, if it is given and no flow is solved.</summary>
    public PrescribedFlow? Kinematic { get; init; }

    /// <summary>The velocity that is given, in the whole mesh or outside the part that flows.</summary>
    public PrescribedFlow? Prescribed => Kinematic ?? Partial?.Prescribed;

    /// <summary>Whether the flow is solved in every cell.</summary>
    public bool IsWhole => Partial is null && Kinematic is null;

    /// <summary>The mesh of the flow's unknowns.</summary>
    public Mesh Mesh => Partial?.Mesh ?? layer.Mesh;

    /// <summary>A prescribed velocity gets its strain rate across the plane from the solved one, even if that is zero.</summary>
    public VectorField Velocity(Field unknowns, double time) =>
        Kinematic is not null && layer.Section == Section.Plane && Density is null ? Kinematic.At(time)
        : Prescribed is not null ? SolvedVelocity(unknowns).Plus(Prescribed.At(time))
        : SolvedVelocity(unknowns);

    /// <summary>The same without any prescribed part.</summary>
    public VectorField SolvedVelocity(Field unknowns) =>
        unknowns.Components is [var x, var y, _]
            ? VectorField.FromComponents(OnWhole(x), OnWhole(y))
            : Kinematics.Curl(OnWhole(unknowns), layer.Section, specificVolume);

    /// <summary>About the root mean square of the solved velocity, or of its difference from its own mean.</summary>
    public double Speed(Field unknowns, bool aboutMean = false)
    {
        var velocity = SolvedVelocity(unknowns);
        var mean = aboutMean
            ? new LaneVector(
                Mean([MethodImpl(MethodImplOptions.AggressiveOptimization)] (point) => point.Value(velocity).X),
                Mean([MethodImpl(MethodImplOptions.AggressiveOptimization)] (point) => point.Value(velocity).Y)
            )
            : default;
        return Math.Sqrt(
            Mean(
                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (point) => (point.Value(velocity) - mean).LengthSquared
            )
        );

        double Mean(Func<BatchPoint, Lanes> quantity) =>
            layer.Mesh.IntegrateInBatches(RoughDegree, quantity) / layer.Mesh.Area;
    }

    /// <summary>The integral of a field over the mass that the flow conserves.</summary>
    public double MassOf(Field field) =>
        layer.Integrate(field.Space.Degree + RoughDegree, point =>
            field.Value(point) * (Density?.Invoke(point.Position) ?? 1)
        );

    /// <summary>A field of the flow's mesh, with zero in any other cells.</summary>
    public Field OnWhole(Field field) => Partial?.Extend(field) ?? field;

    /// <summary>The same for some values, of which each cell has equally many.</summary>
    public double[] OnWhole(ReadOnlySpan<double> byCell)
    {
        var count = byCell.Length / Mesh.Cells.Count;
        var whole = new double[count * layer.Mesh.Cells.Count];
        for (var cell = 0; cell < Mesh.Cells.Count; cell++)
            byCell.Slice(cell * count, count).CopyTo(whole.AsSpan((Partial?.WholeCell(cell) ?? cell) * count));
        return whole;
    }

    /// <summary>The cell of the flow's mesh that holds a point, or −1 where no flow is solved.</summary>
    public int OwnCell(MeshPoint point) =>
        Kinematic is not null ? -1 : Partial?.OwnCell(WholeCell(point)) ?? point.Cell;

    /// <summary>The cell of the whole mesh that holds a point of it, or of the flow's mesh.</summary>
    public int WholeCell(MeshPoint point) =>
        Partial is not null && point.Mesh == Partial.Mesh ? Partial.WholeCell(point.Cell) : point.Cell;
}
