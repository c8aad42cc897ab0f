namespace Geodynamics;

// The mass for which each tracer stands.
public sealed partial class Tracers
{
    /// <summary>
    /// The mass of each, which is what the flow conserves: its volume, times the reference density in an anelastic model.
    /// Outside a run, it is its area.
    /// </summary>
    public IReadOnlyList<double> Masses => masses.AsReadOnly();

    /// <summary>The mass in a unit of area at a position, by the model of their run. Null stands for 1.</summary>
    internal Func<Vector2D, double>? Density { get; init; }

    /// <summary>The sum of their masses, each times its value of a composition.</summary>
    /// <param name="composition">The composition, or null for the masses alone.</param>
    /// <param name="where">Picks the tracers by their positions, as those of a column or a region. By default all count.</param>
    public double MassOf(Composition? composition, Func<Vector2D, bool>? where = null)
    {
        var own = composition is null ? null : values[IndexOf(composition)];

        // Kahan's sum, since a plain one of a million terms would lose the digits to which mass is conserved.
        var (sum, lost) = (0.0, 0.0);
        for (var tracer = 0; tracer < Count; tracer++)
        {
            var term = (where?.Invoke(positions[tracer]) == false ? 0 : masses[tracer] * (own?[tracer] ?? 1)) + lost;
            var next = sum + term;
            (sum, lost) = (next, term - (next - sum));
        }

        return sum;
    }

    /// <summary>Masses that share each cell's own evenly. That of an empty cell goes to the nearest with tracers.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="cells">The cell of each tracer.</param>
    /// <param name="density">The mass in a unit of area, or null for 1.</param>
    internal static double[] SharesOfCells(Mesh mesh, int[] cells, Func<Vector2D, double>? density)
    {
        var members = new CellMembers(mesh, cells);
        var ofCells = new double[mesh.Cells.Count];
        for (var cell = 0; cell < ofCells.Length; cell++)
        {
            if (members.NearestFilled(cell) is >= 0 and var filled)
                ofCells[filled] += mesh.CellAreas[cell] * (density?.Invoke(mesh.Geometry.Centroid(cell)) ?? 1);
        }

        return Array.ConvertAll(cells, cell => ofCells[cell] / members[cell].Length);
    }

    /// <summary>These in a model with a mass for each unit of area. Each keeps the area for which it stands.</summary>
    internal Tracers WeighedBy(Func<Vector2D, double>? density)
    {
        if (density == Density)
            return this;

        var weighed = new double[Count];
        Parallelism.ForEach(Count, TracersPerTask, tracer =>
        {
            var ratio = (density?.Invoke(positions[tracer]) ?? 1) / DensityAt(positions[tracer]);
            weighed[tracer] = double.IsFinite(ratio) ? ratio * masses[tracer] : masses[tracer];
        });
        return new Tracers(this, Mesh, positions, cells, values, masses: weighed) { Density = density };
    }

    internal double DensityAt(Vector2D position) => Density?.Invoke(position) ?? 1;

    /// <summary>These with other masses.</summary>
    private Tracers Weighing(double[] others) => new(this, Mesh, positions, cells, values, masses: others);

    /// <summary>These with the masses that the cells give them. Followed tracers only watch, and keep having none.</summary>
    private Tracers WithSharesOfCells()
    {
        int[] weighty =
        [
            .. Enumerable
                .Range(0, Count)
                .Except(Followed.Select(path => path.Tracer).Where(tracer => tracer >= 0 && masses[tracer] == 0)),
        ];
        var shared = new double[Count];
        foreach (
            var (tracer, mass) in weighty.Zip(
                SharesOfCells(Mesh, Array.ConvertAll(weighty, tracer => cells[tracer]), density: null)
            )
        )
            shared[tracer] = mass * DensityAt(positions[tracer]);
        return Weighing(shared);
    }
}
