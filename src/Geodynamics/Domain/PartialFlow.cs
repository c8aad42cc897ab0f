using System.Collections.Concurrent;

namespace Geodynamics;

/// <summary>
/// A region that flows, in a mesh whose other cells move as prescribed. It is safe to share between threads.
/// </summary>
internal sealed class PartialFlow
{
    private const string Cut = "the cut around the flow region";
    private const string FreeCut = "the edge of the flow region";
    private const string Rest = "the rest of the mesh";

    private readonly Submesh inside;
    private readonly Submesh? outside;
    private readonly int[] ownCells;
    private readonly ConcurrentDictionary<int, Field> zeros = [];

    public PartialFlow(
        Mesh whole,
        string region,
        Func<MeshPoint, double, Vector2D>? prescribed,
        int degree,
        IReadOnlyList<BoundaryCondition> conditions
    )
    {
        inside = new Submesh(whole, region, Cut);
        ownCells = [.. whole.Cells.Select(_ => -1)];
        foreach (var (own, cell) in inside.ParentCells.Index())
            ownCells[cell] = own;
        if (prescribed is not null && ownCells.Contains(-1))
        {
            Prescribed = new PrescribedFlow(whole, prescribed, degree, cell => ownCells[cell] < 0);
            outside = new Submesh(
                whole.WithRegion(Rest, Enumerable.Range(0, ownCells.Length).Where(cell => ownCells[cell] < 0)),
                Rest,
                Cut
            );
        }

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
            : BoundaryCondition.InTime(time => StickTo(Prescribed!.At(time)));

    /// <summary>The velocity outside the region, or null if there is none.</summary>
    public PrescribedFlow? Prescribed { get; }

    /// <summary>The index in the region of a cell of the whole mesh, or −1.</summary>
    public int OwnCell(int cell) => ownCells[cell];

    /// <summary>The index in the whole mesh of a cell of the region.</summary>
    public int WholeCell(int cell) => inside.ParentCells[cell];

    public Field Extend(Field field) => inside.Extend(field, Zero(field.Space.Degree));

    private Field Zero(int ownDegree) =>
        zeros.GetOrAdd(ownDegree, _ => Field.Zero(FunctionSpace.Discontinuous(inside.Parent, ownDegree)));

    private BoundaryCondition StickTo(VectorField velocity) => BoundaryCondition.Velocity(FreeCut, position =>
        {
            var beyond = outside!.Mesh.Nearest(position);
            return velocity.Value(beyond with { Cell = outside.ParentCells[beyond.Cell] });
        });
}
