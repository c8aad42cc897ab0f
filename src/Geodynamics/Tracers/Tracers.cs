namespace Geodynamics;

/// <summary>
/// Particles that move with a flow and carry <see cref="Composition"/>s. Immutable: moving them gives a new set, in the
/// same order.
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

    /// <summary>The mesh that they are in.</summary>
    public Mesh Mesh { get; }

    /// <summary>Their number, which never changes.</summary>
    public int Count => positions.Length;

    /// <summary>Where each is.</summary>
    public IReadOnlyList<Vector2D> Positions => positions.AsReadOnly();

    /// <summary>The cell that each is in.</summary>
    public IReadOnlyList<int> Cells => cells.AsReadOnly();

    /// <summary>What they carry.</summary>
    public IReadOnlyList<Composition> Compositions { get; }

    /// <summary>The same tracers with more compositions, whose values are set from their present positions.</summary>
    public Tracers Carrying(params IEnumerable<Composition> compositions)
    {
        Composition[] all = [.. Compositions, .. compositions];
        if (all.CountBy(composition => composition.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new ArgumentException($"Two compositions are named '{repeated}'.", nameof(compositions));
        return new Tracers(
            Mesh,
            positions,
            cells,
            all,
            [
                .. values,
                .. all.Skip(values.Length).Select(composition => Array.ConvertAll(positions, composition.InitialValue)),
            ]
        );
    }

    /// <summary>Each tracer's value of a composition.</summary>
    public IReadOnlyList<double> Values(Composition composition) => values[IndexOf(composition)].AsReadOnly();

    /// <summary>Moves them through a steady velocity, in one step.</summary>
    public Tracers Advect(VectorField velocity, double duration, RungeKutta method = RungeKutta.Third) =>
        Advect(velocity, velocity, duration, method);

    /// <summary>
    /// Moves them in one step, on all threads, through a velocity that changes linearly from one field to another.
    /// None is lost: one that overshoots a wall is mirrored back, and one that leaves by an outlet enters anew at an
    /// inlet. A negative duration traces them back.
    /// </summary>
    public Tracers Advect(VectorField start, VectorField end, double duration, RungeKutta method = RungeKutta.Third)
    {
        if (start.Mesh != Mesh || end.Mesh != Mesh)
            throw new ArgumentException("The velocity lives on another mesh than the tracers.", nameof(start));
        if (!double.IsFinite(duration) || !Enum.IsDefined(method))
            throw new ArgumentOutOfRangeException(
                nameof(duration),
                "The duration must be finite, and the method of order 2, 3 or 4."
            );
        var step = new TracerStep(start, end, duration, method);
        var inlets = new Lazy<Inlets>(() => new Inlets(end, duration));
        var moved = GC.AllocateUninitializedArray<Vector2D>(Count);
        var newCells = GC.AllocateUninitializedArray<int>(Count);
        var renewed = new Lazy<double[][]>(() => Array.ConvertAll(values, list => list.ToArray()));
        Parallelism.For(Count, TracerStep.Batch, (first, last) =>
        {
            cells.AsSpan(first..last).CopyTo(newCells.AsSpan(first));
            step.Move(
                positions.AsSpan(first..last),
                moved.AsSpan(first..last),
                newCells.AsSpan(first..last),
                (index, facet) =>
                {
                    if (inlets.Value.Reenter(facet, moved[first + index]) is not { } entry)
                        return;
                    moved[first + index] = entry.Position;
                    newCells[first + index] = entry.Location.Cell;
                    foreach (var (number, composition) in Compositions.Index())
                        renewed.Value[number][first + index] = composition.InitialValue(entry.Position);
                }
            );
        });
        return new Tracers(Mesh, moved, newCells, [.. Compositions], renewed.IsValueCreated ? renewed.Value : values);
    }

    /// <summary>
    /// The mean of a composition over the tracers in each cell, which stays within their values. An empty cell takes
    /// its neighbours' mean.
    /// </summary>
    public Field Project(Composition composition)
    {
        var carried = values[IndexOf(composition)];
        var sums = new double[Mesh.Cells.Count];
        var counts = new int[Mesh.Cells.Count];
        for (var tracer = 0; tracer < cells.Length; tracer++)
        {
            sums[cells[tracer]] += carried[tracer];
            counts[cells[tracer]]++;
        }

        for (var cell = 0; cell < sums.Length; cell++)
            sums[cell] /= counts[cell];
        FillEmptyCells(sums);
        return new Field(FunctionSpace.Discontinuous(Mesh, 0), sums);
    }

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
        return new Tracers(mesh, placed, newCells, [.. Compositions], values);
    }

    /// <summary>Writes them and their values as a <c>.vtu</c> file.</summary>
    public void WriteVtk(string path) => WriteVtk(path, lengthUnit: 1);

    internal void WriteVtk(string path, double lengthUnit) =>
        Vtk.WritePoints(
            path,
            lengthUnit == 1 ? Positions : Array.ConvertAll(positions, position => position / lengthUnit),
            [.. Compositions.Select(composition => (composition.Name, Values(composition)))]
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
        return new Tracers(mesh, placed.positions, placed.cells, [.. own.Compositions], [.. carried]);
    }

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

    /// <summary>Replaces each NaN, layer by layer from the cells that have a value.</summary>
    private void FillEmptyCells(double[] means)
    {
        for (
            var empty = Enumerable.Range(0, means.Length).Where(cell => double.IsNaN(means[cell])).ToList();
            empty.Count > 0;

        )
        {
            var filled = empty.ConvertAll(cell =>
                Neighbours(cell)
                    .Select(other => means[other])
                    .Where(double.IsFinite)
                    .DefaultIfEmpty(double.NaN)
                    .Average()
            );
            foreach (var (cell, mean) in empty.Zip(filled))
                means[cell] = mean;
            if (empty.RemoveAll(cell => !double.IsNaN(means[cell])) == 0)
                throw new InvalidOperationException(
                    "There is no tracer in the piece of the mesh around "
                        + $"{Mesh.Position(new Location(empty[0], ReferenceTriangle.Centroid))}."
                );
        }
    }

    private IEnumerable<int> Neighbours(int cell) =>
        Enumerable
            .Range(0, 3)
            .Select(side => Mesh.Facets[Mesh.FacetOn(new CellSide(cell, side))])
            .Select(facet => facet.Here.Cell == cell ? facet.There?.Cell ?? cell : facet.Here.Cell);
}
