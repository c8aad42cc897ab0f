namespace Geodynamics;

/// <summary>
/// Samples of what a transport matrix depends on. Their ratios to those of the factors bound how much too stiff or too
/// soft the factors are. A wave of number k meets the stiffness ρ c (storage + κ k²), and any decay.
/// </summary>
/// <param name="form">The form, with its boundary.</param>
/// <param name="table">The material and the flow.</param>
/// <param name="totals">Gives rough integrals of the conductivity and of the capacity.</param>
/// <param name="storage">The coefficient of the field in its time derivative.</param>
/// <param name="earlier">Samples of another state, whose velocities are taken over if its flow is the same.</param>
internal sealed class TransportStiffness(
    TransportForm form,
    MaterialTable table,
    Func<MaterialTable, (double Conductivity, double Capacity)> totals,
    double storage,
    TransportStiffness? earlier
)
{
    // What is added to a sample that may be zero, so that two such have the ratio 1.
    private const double Nothing = 1e-200;

    private (double Conductivity, double Capacity)? ownTotals;
    private readonly (Field Flow, double Time) source = (table.Snapshot.Flow, table.Snapshot.Time);
    private Vector2D[]? velocities =
        earlier?.source == (table.Snapshot.Flow, table.Snapshot.Time) ? earlier?.velocities : null;

    /// <summary>The rate at which the longest wave diffuses, or without any diffusion is carried through the layer.</summary>
    public double SlowestRate =>
        Diffusivity > 0
            ? Diffusivity / (table.Layer.Thickness * table.Layer.Thickness)
            : Velocities.Max(velocity => velocity.Length) / table.Layer.Thickness + Nothing;

    private Mesh Mesh => form.Space.Mesh;

    private double Storage => storage;

    private Vector2D[] Velocities => velocities ??= Mesh.AtCentroids(table.Velocity.Value);

    private (double Conductivity, double Capacity) Totals => ownTotals ??= totals(table);

    private double Diffusivity => Totals.Conductivity / Totals.Capacity;

    private double[] InCells =>
        field ??=
            table.Laws.IsDimensionless && !form.Boundary.Name.IsOwn
                ? []
                :
                [
                    .. Mesh.AtCentroids(point => form.Conductivity(point) + Nothing),
                    .. Mesh.AtCentroids(form.Capacity),
                ];

    private double[] Decays =>
        field ??= form.Decay is { } decay ? Mesh.AtCentroids(point => decay(point) / form.Capacity(point)) : [];

    private double[] OnBoundary => field ??= SampleBoundary();

    /// <summary>A residual in the energy norm, over that of the longest wave with a given amplitude.</summary>
    public double RelativeResidual(double energy, double amplitude)
    {
        var rate = storage + SlowestRate + (Decays.Length > 0 ? Decays.Average() : 0);
        var stiffness = Totals.Capacity * rate * table.Layer.Volume / Mesh.Area;
        return Math.Sqrt(energy / stiffness) / amplitude;
    }

    /// <summary>
    /// The largest ratio of an old stiffness to this one, for any wave that fits the layer. The two differ by their
    /// storage, by |Δu| k, by their material and by their mesh.
    /// </summary>
    public double RatioOf(TransportStiffness old)
    {
        var slowestDecay = SlowestRate;
        var speed = LargestDifference(Velocities, old.Velocities);
        var byStorage = (old.Storage + slowestDecay) / (storage + slowestDecay);
        var byFlow = form.Open is null
            ? speed / (2 * Math.Sqrt(Diffusivity * (storage + Math.PI * Math.PI * slowestDecay)))
            : LargestCrossingRate(old.Velocities) / (storage + slowestDecay);
        var byMaterial = Math.Max(Vectors.LargestRatio(InCells, old.InCells), LargestRatioOnBoundaryTo(old));
        return (byStorage + byFlow) * byMaterial * ByDecay(old) * Mesh.StiffnessRatioTo(old.Mesh);
    }

    public double LargestRatioOnBoundaryTo(TransportStiffness other) =>
        Vectors.LargestRatio(OnBoundary, other.OnBoundary);

    private static double LargestDifference(Vector2D[] first, Vector2D[] second)
    {
        var largest = 0.0;
        for (var index = 0; index < first.Length; index++)
            largest = Math.Max(largest, (first[index] - second[index]).LengthSquared);
        return Math.Sqrt(largest);
    }

    /// <summary>Without diffusion, the shortest wave of each cell feels a change of the flow most.</summary>
    private double LargestCrossingRate(Vector2D[] old) =>
        Enumerable
            .Range(0, old.Length)
            .Max(cell => (Velocities[cell] - old[cell]).Length * form.Space.Degree / Math.Sqrt(Mesh.CellAreas[cell]));

    private double ByDecay(TransportStiffness old)
    {
        if (Decays.Length == 0)
            return 1;

        var rest = storage + SlowestRate;
        return Math.Max(1, Decays.Zip(old.Decays, (now, then) => (then + rest) / (now + rest)).Max());
    }

    /// <summary>An exchange matters only beside what the cell conducts.</summary>
    private double[] SampleBoundary() =>
        Mesh.Sample(form.Boundary.Exchanging, form.QuadratureDegree, facet =>
            form.Boundary.Law(facet, form).Exchange + form.Boundary.Conductance(facet, form) + Nothing
        );
}
