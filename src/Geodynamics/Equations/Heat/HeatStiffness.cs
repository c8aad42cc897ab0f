namespace Geodynamics;

/// <summary>
/// Samples of what a heat matrix depends on. Their ratios to those of the factors bound how much too stiff or too soft
/// the factors are. A wave of number k meets the stiffness ρ c (storage + κ k²).
/// </summary>
/// <param name="form">The form, with its boundary.</param>
/// <param name="table">The material and the flow.</param>
/// <param name="storage">The coefficient of the temperature in its time derivative.</param>
/// <param name="earlier">Samples of another state, whose velocities are taken over if its flow is the same.</param>
internal sealed class HeatStiffness(HeatForm form, MaterialTable table, double storage, HeatStiffness? earlier)
{
    private readonly (Field Flow, double Time) source = (table.Snapshot.Flow, table.Snapshot.Time);
    private Vector2D[]? velocities =
        earlier?.source == (table.Snapshot.Flow, table.Snapshot.Time) ? earlier?.velocities : null;

    private Mesh Mesh => form.Space.Mesh;

    private double Storage => storage;

    private Vector2D[] Velocities => velocities ??= Mesh.AtCentroids(table.Velocity.Value);

    private double[] InCells =>
        field ??= table.Laws.IsDimensionless
            ? []
            : [.. Mesh.AtCentroids(table.Conductivity), .. Mesh.AtCentroids(table.Capacity)];

    private double[] OnBoundary => field ??= SampleBoundary();

    /// <summary>A residual in the energy norm, over that of the longest wave with a given amplitude.</summary>
    public double RelativeResidual(double energy, double amplitude)
    {
        var stiffness = table.Totals.Capacity * (storage + 1 / table.DiffusionTime) * table.Layer.Volume / Mesh.Area;
        return Math.Sqrt(energy / stiffness) / amplitude;
    }

    /// <summary>
    /// The largest ratio of an old stiffness to this one, for any wave that fits the layer. The two differ by their
    /// storage, by |Δu| k, by their material and by their mesh.
    /// </summary>
    public double RatioOf(HeatStiffness old)
    {
        var slowestDecay = 1 / table.DiffusionTime;
        var speed = LargestDifference(Velocities, old.Velocities);
        var byStorage = (old.Storage + slowestDecay) / (storage + slowestDecay);
        var byFlow = speed / (2 * Math.Sqrt(table.Diffusivity * (storage + Math.PI * Math.PI * slowestDecay)));
        var byMaterial = Math.Max(Vectors.LargestRatio(InCells, old.InCells), LargestRatioOnBoundaryTo(old));
        return (byStorage + byFlow) * byMaterial * Mesh.StiffnessRatioTo(old.Mesh);
    }

    public double LargestRatioOnBoundaryTo(HeatStiffness other) => Vectors.LargestRatio(OnBoundary, other.OnBoundary);

    private static double LargestDifference(Vector2D[] first, Vector2D[] second)
    {
        var largest = 0.0;
        for (var index = 0; index < first.Length; index++)
            largest = Math.Max(largest, (first[index] - second[index]).LengthSquared);
        return Math.Sqrt(largest);
    }

    /// <summary>An exchange matters only beside what the cell conducts.</summary>
    private double[] SampleBoundary() =>
        Mesh.Sample(form.Boundary.Exchanging, form.QuadratureDegree, facet =>
            form.Boundary.Law(facet, form).Exchange + form.Boundary.Conductance(facet, form)
        );
}
