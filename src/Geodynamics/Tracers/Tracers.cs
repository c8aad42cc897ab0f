namespace Geodynamics;

/// <summary>
/// Particles that move with a flow and carry <see cref="Composition"/>s. Immutable: moving them gives a new set, in the
/// same order unless their number is kept within bounds.
/// </summary>
public sealed partial class Tracers
{
    private readonly Vector2D[] positions;
    private readonly int[] cells;
    private readonly double[][] values;

    internal Tracers(Mesh mesh, Vector2D[] positions, int[] cells, Composition[] compositions, double[][] values)
    {
        Mesh = mesh;
        this.positions = positions;
        this.cells = cells;
        Compositions = compositions.AsReadOnly();
        this.values = values;
    }

    /// <summary>A changed set, which keeps all else of another.</summary>
    private Tracers(
        Tracers other,
        Mesh mesh,
        Vector2D[] positions,
        int[] cells,
        double[][] values,
        Composition[]? compositions = null
    )
        : this(mesh, positions, cells, compositions ?? [.. other.Compositions], values)
    {
        Population = other.Population;
        Followed = other.Followed;
        ElasticStep = other.ElasticStep;
    }

    /// <summary>The mesh that they are in.</summary>
    public Mesh Mesh { get; }

    /// <summary>Their number, which changes only if they are <see cref="KeptBetween"/> bounds.</summary>
    public int Count => positions.Length;

    /// <summary>Where each is.</summary>
    public IReadOnlyList<Vector2D> Positions => positions.AsReadOnly();

    /// <summary>The cell that each is in.</summary>
    public IReadOnlyList<int> Cells => cells.AsReadOnly();

    /// <summary>What they carry.</summary>
    public IReadOnlyList<Composition> Compositions { get; }

    /// <summary>
    /// The time over which the stress that they remember is to change; infinite before the first step.
    /// </summary>
    internal double ElasticStep { get; init; } = double.PositiveInfinity;

    /// <summary>The same tracers with more compositions, whose values are set from their present positions.</summary>
    public Tracers Carrying(params IEnumerable<Composition> compositions)
    {
        Composition[] all = [.. Compositions, .. compositions];
        if (all.CountBy(composition => composition.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new ArgumentException($"Two compositions are named '{repeated}'.", nameof(compositions));
        if (all.FirstOrDefault(part => part.Tensor?.Components.Except(all).Any() == true) is { } lone)
            throw new ArgumentException(
                $"'{lone.Name}' turns with the other components of its tensor. Carry all three.",
                nameof(compositions)
            );
        var added = all.Skip(values.Length)
            .Select(composition => Array.ConvertAll(positions, composition.InitialValue));
        return new Tracers(this, Mesh, positions, cells, [.. values, .. added], all);
    }

    /// <summary>Each tracer's value of a composition.</summary>
    public IReadOnlyList<double> Values(Composition composition) => values[IndexOf(composition)].AsReadOnly();

    /// <summary>
    /// The same tracers in another mesh of the same domain. One that is outside it moves to the nearest place.
    /// </summary>
    public Tracers On(Mesh mesh)
    {
        if (mesh == Mesh)
            return this;
        int[] near =
        [
            .. Enumerable
                .Range(0, Mesh.Cells.Count)
                .Select(cell => mesh.Nearest(Mesh.Position(new Location(cell, ReferenceTriangle.Centroid))).Cell),
        ];
        var placed = GC.AllocateUninitializedArray<Vector2D>(Count);
        var newCells = GC.AllocateUninitializedArray<int>(Count);
        Parallelism.For(Count, 4096, (start, end) =>
        {
            for (var index = start; index < end; index++)
            {
                var arrival = mesh.Walk(near[cells[index]], positions[index]);
                var isInside = arrival.Position == positions[index];
                var at = isInside ? arrival.Location : mesh.Nearest(positions[index]);
                placed[index] = isInside ? positions[index] : mesh.Position(at);
                newCells[index] = at.Cell;
            }
        });
        return new Tracers(this, mesh, placed, newCells, values);
    }

    /// <summary>Writes them and their values as a <c>.vtu</c> file.</summary>
    public void WriteVtk(string path) => WriteVtk(path, lengthUnit: 1);

    internal void WriteVtk(string path, double lengthUnit) =>
        Vtk.WritePoints(
            path,
            lengthUnit == 1 ? Positions : Array.ConvertAll(positions, position => position / lengthUnit),
            [
                .. Compositions
                    .Where(composition => !composition.IsStress)
                    .Select(composition => (composition.Name, Values(composition))),
            ]
        );

    /// <summary>
    /// What another model's tracers go on as: these, on its mesh, with the values of the compositions that both know by
    /// name. Its other compositions start at the present positions. If these have nothing that it wants, its own start
    /// afresh.
    /// </summary>
    internal Tracers CarryOver(Tracers own)
    {
        var known = Compositions.Index().ToDictionary(entry => entry.Item.Name, entry => values[entry.Index]);
        if (own.Compositions.Count > 0 && !own.Compositions.Any(wanted => known.ContainsKey(wanted.Name)))
            return own;
        var mesh = own.Mesh;
        var placed = On(mesh);
        var carried = own.Compositions.Select(wanted =>
            known.GetValueOrDefault(wanted.Name) ?? Array.ConvertAll(placed.positions, wanted.InitialValue)
        );
        return new Tracers(placed, mesh, placed.positions, placed.cells, [.. carried], [.. own.Compositions])
        {
            Population = own.Population,
        };
    }

    /// <summary>The same tracers at the same places in the cells of a moved mesh.</summary>
    internal Tracers MovedWith(Mesh mesh)
    {
        var moved = new Vector2D[Count];
        Parallelism.For(Count, TracersPerTask, (start, end) =>
        {
            for (var tracer = start; tracer < end; tracer++)
                moved[tracer] = mesh.Position(LocationOf(tracer));
        });
        return new Tracers(this, mesh, moved, cells, values);
    }

    internal Tracers WithElasticStep(double step) => new(this, Mesh, positions, cells, values) { ElasticStep = step };

    internal int IndexOf(Composition composition)
    {
        for (var index = 0; index < values.Length; index++)
        {
            if (Compositions[index] == composition)
                return index;
        }

        throw new ArgumentException(
            $"The tracers do not carry the composition '{composition.Name}'. Add it with Carrying.",
            nameof(composition)
        );
    }
}
