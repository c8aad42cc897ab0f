using System.Runtime.InteropServices;

namespace Geodynamics;

/// <summary>A model's conditions on the flow, which may follow the time, its scalars and the weight of the layer.</summary>
/// <param name="given">The user's own.</param>
/// <param name="lithostatic">The names of the open boundaries that bear the lithostatic pressure.</param>
internal sealed class FlowConditions(IReadOnlyList<BoundaryCondition> given, IReadOnlyList<string> lithostatic)
{
    // A boundary whose depths differ by less than this share of the layer is a floor.
    private const double Level = 1e-6;

    /// <summary>The boundaries that bear the lithostatic pressure.</summary>
    public IReadOnlyList<string> Lithostatic => lithostatic;

    /// <summary>One more condition that follows the material of a state, and has no load without one.</summary>
    public Func<MaterialTable?, BoundaryCondition>? Loaded { get; init; }

    /// <inheritdoc cref="StokesProblem.PressureWeight"/>
    public Func<Vector2D, double> PressureWeight { get; init; } = _ => 1;

    public bool ChangesInTime { get; } = given.Any(condition => condition.ChangesInTime);

    /// <summary>The conditions at a time, before any weight is known.</summary>
    public BoundaryCondition[] At(double time, Func<string, double> scalars) =>
        At(time, scalars, _ => _ => 0, Loaded?.Invoke(null));

    public BoundaryCondition[] In(MaterialTable table) =>
        At(table.Snapshot.Time, table.Snapshot.ScalarNamed, name => LoadOn(name, table), Loaded?.Invoke(table));

    /// <summary>Whether they may differ between two states.</summary>
    public bool MayDiffer(Snapshot? first, Snapshot second) =>
        (ChangesInTime && first?.Time != second.Time)
        || first?.Scalars != second.Scalars
        || ((lithostatic.Count > 0 || Loaded is not null) && first?.DiffersOnlyInFlowFrom(second) != true);

    /// <summary>For each condition that changes, its velocities, its tractions and its resistances at any time.</summary>
    public IEnumerable<Func<double, double[]>> Forcing(Mesh mesh, BoundaryCondition? except, Snapshot? state)
    {
        Func<string, double>? scalars = state is null ? null : state.ScalarNamed;
        foreach (var condition in given.Where(condition => condition.ChangesInTime && condition != except))
        {
            var kind = condition.At(time: 0);
            int[] facets = [.. kind.Names.SelectMany(mesh.BoundaryFacets).Distinct()];
            if (kind.HasVelocity && Sample(facet => facet.Position) is var positions)
                yield return time => Flatten(Array.ConvertAll(positions, condition.At(time, scalars).VelocityAt));
            if (kind.HasTraction)
                yield return time => Flatten(Sample(condition.At(time, scalars).TractionAt));
            if (kind.IsDamped)
                yield return time => Sample(condition.At(time, scalars).ResistanceAt);

            T[] Sample<T>(Func<FacetPoint, T> value) => mesh.Sample(facets, degree: 2, value);
        }

        static double[] Flatten(Vector2D[] vectors) => MemoryMarshal.Cast<Vector2D, double>(vectors).ToArray();
    }

    public static bool IsFloor(string boundary, MaterialTable table)
    {
        var mesh = table.Snapshot.Flow.Space.Mesh;
        var vertices = mesh.BoundaryEdges(boundary).SelectMany(edge => new[] { edge.Start, edge.End });
        double[] depths = [.. vertices.Select(vertex => table.Layer.Depth(mesh.Vertices[vertex]))];
        return depths.Length > 0 && depths.Max() - depths.Min() <= Level * table.Layer.Thickness;
    }

    /// <summary>A side bears the column beside it. A floor bears the mean of all, or it would hold up every dense body.
    /// </summary>
    private Func<Vector2D, double> LoadOn(string boundary, MaterialTable table)
    {
        var mesh = table.Snapshot.Flow.Space.Mesh;
        var reduced = table.ExcessLithostaticPressureOver(PressureWeight);
        if (!IsFloor(boundary, table))
            return position => PressureWeight(position) * reduced.Value(position);
        var mean = table.Layer.MeanOn(mesh, boundary, 2 * reduced.Space.Degree, facet =>
            PressureWeight(facet.Position) * reduced.Value(facet.Here)
        );
        return _ => mean;
    }

    private BoundaryCondition[] At(
        double time,
        Func<string, double> scalars,
        Func<string, Func<Vector2D, double>> load,
        BoundaryCondition? loaded
    ) =>
        [
            .. given.Select(condition => condition.At(time, scalars)),
            .. lithostatic.Select(name => BoundaryCondition.Pressure(name, load(name))),
            .. loaded is null ? [] : (BoundaryCondition[])[loaded],
        ];
}
