using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>
/// Particles that move with a flow, each with a mass and with values of <see cref="Composition"/>s. Immutable: moving or
/// editing them gives a new set, in the same order unless their number is kept within bounds.
/// </summary>
public sealed partial class Tracers
{
    private readonly Vector2D[] positions;
    private readonly int[] cells;
    private readonly Composition[] carried;
    private readonly double[][] values;
    private readonly double[] masses;

    internal Tracers(
        Mesh mesh,
        Vector2D[] positions,
        int[] cells,
        double[] masses,
        Composition[] compositions,
        double[][] values
    )
    {
        this.masses = masses;
        Mesh = mesh;
        this.positions = positions;
        this.cells = cells;
        carried = compositions;
        this.values = values;
    }

    /// <summary>A changed set, which keeps all else of another.</summary>
    private Tracers(
        Tracers other,
        Mesh mesh,
        Vector2D[] positions,
        int[] cells,
        double[][] values,
        Composition[]? compositions = null,
        double[]? masses = null
    )
        : this(mesh, positions, cells, masses ?? other.masses, compositions ?? other.carried, values)
    {
        Population = other.Population;
        Followed = other.Followed;
        Scalars = other.Scalars;
        Source = other.Source;
        Density = other.Density;
        IsAsSeeded = other.IsAsSeeded;
        IsEdited = other.IsEdited;
    }

    /// <summary>The mesh that they are in.</summary>
    public Mesh Mesh { get; }

    /// <summary>Their number, which changes only if they are edited or <see cref="KeptBetween"/> bounds.</summary>
    public int Count => positions.Length;

    /// <summary>Where each is.</summary>
    public IReadOnlyList<Vector2D> Positions => positions.AsReadOnly();

    /// <summary>The cell that each is in.</summary>
    public IReadOnlyList<int> Cells => cells.AsReadOnly();

    /// <summary>What they carry.</summary>
    public IReadOnlyList<Composition> Compositions =>
        field ??= [.. carried.Where(composition => !composition.IsHidden)];

    /// <summary>The same with those that the model keeps for itself.</summary>
    internal IReadOnlyList<Composition> AllCompositions => carried;

    /// <inheritdoc cref="CompositionFields.Scalars"/>
    internal ImmutableDictionary<string, double> Scalars { get; init; } = [];

    /// <summary>Whether each still has the initial values of its place, since nothing has moved or changed.</summary>
    private bool IsAsSeeded { get; init; }

    /// <summary>The same tracers with more compositions, whose values are set from their present positions.</summary>
    public Tracers Carrying(params IEnumerable<Composition> compositions)
    {
        Composition[] all = [.. carried, .. compositions];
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
            .. Enumerable.Range(0, Mesh.Cells.Count).Select(cell => mesh.Nearest(Mesh.Geometry.Centroid(cell)).Cell),
        ];
        var placed = GC.AllocateUninitializedArray<Vector2D>(Count);
        var newCells = GC.AllocateUninitializedArray<int>(Count);
        Parallelism.ForEach(Count, TracersPerTask, index =>
        {
            var arrival = mesh.Walk(near[cells[index]], positions[index]);
            var isInside = arrival.Position == positions[index];
            var at = isInside ? arrival.Location : mesh.Nearest(positions[index]);
            placed[index] = isInside ? positions[index] : mesh.Position(at);
            newCells[index] = at.Cell;
        });
        return new Tracers(this, mesh, placed, newCells, values);
    }

    /// <summary>Writes them and their values as a <c>.vtu</c> file.</summary>
    public void WriteVtk(string path) => WriteVtk(path, lengthUnit: 1);

    internal void WriteVtk(string path, double lengthUnit) =>
        Vtk.WritePoints(
            path,
            lengthUnit == 1 ? Positions : Array.ConvertAll(positions, position => position / lengthUnit),
            [.. Compositions.Select(composition => (composition.Name, Values(composition)))]
        );

    /// <summary>The same tracers at the same places in the cells of a moved mesh.</summary>
    internal Tracers MovedWith(Mesh mesh) =>
        new(this, mesh, mesh.Geometry.Moved(positions, cells, Mesh.Geometry), cells, values);

    internal Tracers With(string scalar, double value) =>
        new(this, Mesh, positions, cells, values) { Scalars = Scalars.SetItem(scalar, value) };

    /// <summary>These without the composition that was added last.</summary>
    internal Tracers WithoutLast() => new(this, Mesh, positions, cells, values[..^1], carried[..^1]);

    /// <summary>These without what a model has added for itself.</summary>
    internal Tracers WithoutHidden() =>
        Compositions.Count == carried.Length
            ? this
            : new Tracers(
                this,
                Mesh,
                positions,
                cells,
                [.. Compositions.Select(own => values[IndexOf(own)])],
                [.. Compositions]
            )
            {
                Scalars = [],
            };

    private int IndexOf(Composition composition) => composition.IndexIn(carried);
}
