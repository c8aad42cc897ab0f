using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Geodynamics;

/// <summary>
/// A region that flows, in a mesh whose other cells move as prescribed. It is safe to share between threads.
/// </summary>
internal sealed class PartialFlow
{
    private const string Cut = "the cut around the flow region";
    private const string FreeCut = "the edge of the flow region";
    private const string Rest = "the rest of the mesh";

    // Nodes are sampled just inside their cell, so that a velocity may jump along an edge.
    private const double Inset = 1e-9;

    private readonly Submesh inside;
    private readonly Submesh? outside;
    private readonly Func<MeshPoint, double, Vector2D>? prescribed;
    private readonly int degree;
    private readonly int[] ownCells;
    private readonly ConcurrentDictionary<int, Field> zeros = [];
    private Moment? latest;

    public PartialFlow(
        Mesh whole,
        string region,
        Func<MeshPoint, double, Vector2D>? prescribed,
        int degree,
        IReadOnlyList<BoundaryCondition> conditions
    )
    {
        this.prescribed = prescribed;
        this.degree = degree;
        inside = new Submesh(whole, region, Cut);
        ownCells = [.. whole.Cells.Select(_ => -1)];
        foreach (var (own, cell) in inside.ParentCells.Index())
            ownCells[cell] = own;
        if (prescribed is not null && ownCells.Contains(-1))
            outside = new Submesh(
                whole.WithRegion(Rest, Enumerable.Range(0, ownCells.Length).Where(cell => ownCells[cell] < 0)),
                Rest,
                Cut
            );

        // A condition may name a boundary that lies wholly outside the region.
        var mesh = inside.Mesh;
        foreach (var name in whole.BoundaryNames.Append(Cut).Except(mesh.BoundaryNames))
            mesh = mesh.WithBoundary(name, []);
        var taken = mesh.BoundaryNames.Where(name => conditions.Any(condition => condition.IsOn(name)));
        var free = mesh.BoundaryFacets(Cut).Except(taken.SelectMany(mesh.BoundaryFacets));
        Mesh = mesh.WithBoundary(
            FreeCut,
            [.. free.Select(facet => (mesh.Facets[facet].Start, mesh.Facets[facet].End))]
        );
    }

    public Mesh Mesh { get; }

    /// <summary>Where the region's edge has no other condition, the fluid sticks to the cells beyond it.</summary>
    public BoundaryCondition EdgeCondition =>
        field ??= outside is null
            ? BoundaryCondition.NoSlip(FreeCut)
            : BoundaryCondition.InTime(time => StickTo(Prescribed(time)!));

    /// <summary>Samples of the prescribed velocity at any time, or null if there is none.</summary>
    public Func<double, double[]>? Forcing => outside is null ? null : AtCentroids;

    /// <summary>The index in the region of a cell of the whole mesh, or −1.</summary>
    public int OwnCell(int cell) => ownCells[cell];

    /// <summary>The index in the whole mesh of a cell of the region.</summary>
    public int WholeCell(int cell) => inside.ParentCells[cell];

    public Field Extend(Field field) => inside.Extend(field, Zero(field.Space.Degree));

    /// <summary>The prescribed velocity, which is zero in the region; null if there is none.</summary>
    public VectorField? Prescribed(double time)
    {
        if (outside is null)
            return null;
        var moment = latest;
        if (moment?.Time != time)
            latest = moment = new Moment(time, Interpolate(time));
        return moment.Velocity;
    }

    private double[] AtCentroids(double time)
    {
        var velocities = inside.Parent.AtCentroids(point =>
            ownCells[point.Cell] < 0 ? prescribed!(point, time) : default
        );
        return MemoryMarshal.Cast<Vector2D, double>(velocities).ToArray();
    }

    private Field Zero(int ownDegree) =>
        zeros.GetOrAdd(ownDegree, _ => Field.Zero(FunctionSpace.Discontinuous(inside.Parent, ownDegree)));

    private BoundaryCondition StickTo(VectorField velocity) => BoundaryCondition.Velocity(FreeCut, position =>
        {
            var beyond = outside!.Mesh.Nearest(position);
            return velocity.Value(beyond with { Cell = outside.ParentCells[beyond.Cell] });
        });

    private VectorField Interpolate(double time)
    {
        var space = Zero(degree).Space;
        var x = new double[space.DofCount];
        var y = new double[space.DofCount];
        var nodes = LagrangeElement
            .OfDegree(degree)
            .Nodes.Select(node => node + Inset * (ReferenceTriangle.Centroid - node));
        space.Mesh.ForEachPoint(nodes, point =>
        {
            var dof = space.CellDofs(point.Cell)[point.Index];
            var velocity = ownCells[point.Cell] < 0 ? prescribed!(point, time) : default;
            (x[dof], y[dof]) = velocity.IsFinite
                ? velocity
                : throw new ArgumentException(
                    Invariant(
                        $"The prescribed velocity is not finite: it is {velocity} at {point.Position}, at time {time}."
                    )
                );
        });
        return VectorField.FromComponents(new Field(space, x), new Field(space, y));
    }

    private sealed record Moment(double Time, VectorField Velocity);
}
