using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// The cells in the lanes of a batch, or those on one side of its facets, with their geometry. A cell at a facet is
/// numbered so that the facet is its first side, and then one table of the basis serves all lanes.
/// </summary>
internal sealed class BatchCells
{
    private const JetParts WholeJet = JetParts.Value | JetParts.Gradient | JetParts.Hessian;

    private readonly Geometry geometry;
    private readonly AlignedArray<LaneFrame> frames;

    // The first corner, and the chords from it to the other two.
    private readonly AlignedArray<LaneVector> corners = new(3);

    // On curved cells, the jets of the offsets from the first corner, in x and then in y.
    private readonly AlignedArray<LaneJet> offsets;

    // A lane beyond the seam of a sector has its derivatives in turned axes.
    private readonly Tensor2D?[] turns = new Tensor2D?[Lanes.Count];
    private AlignedArray<Lanes> nodal = new(1);

    public BatchCells(Mesh mesh, PointSet points)
    {
        Mesh = mesh;
        Points = points;
        geometry = mesh.Geometry;
        IsCurved = mesh.GeometryOrder > 1;
        frames = new AlignedArray<LaneFrame>(IsCurved ? points.Count : 1);
        offsets = new AlignedArray<LaneJet>(IsCurved ? 2 * points.Count + 1 : 0);
    }

    public Mesh Mesh { get; }

    public PointSet Points { get; }

    public bool IsCurved { get; }

    /// <summary>The cell in each lane.</summary>
    public int[] Cells { get; } = new int[Lanes.Count];

    /// <summary>The side that counts as the first, in each lane.</summary>
    public int[] Sides { get; } = new int[Lanes.Count];

    /// <summary>The basis that gives some parts of a function in these cells.</summary>
    public LaneBasis Basis(LagrangeElement element, JetParts parts) =>
        Points.InLanes(element, IsCurved && (parts & JetParts.Hessian) != 0 ? parts | JetParts.Gradient : parts);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly LaneFrame Frame(int point) => ref frames[IsCurved ? point : 0];

    /// <summary>Puts the cell of a half-edge into a lane. <see cref="Map"/> must follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Place(int lane, int halfEdge, Tensor2D? turn = null)
    {
        (Cells[lane], Sides[lane]) = Math.DivRem(halfEdge, 3);
        turns[lane] = turn;
    }

    /// <summary>Finds the frames of the cells that have been placed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Map()
    {
        ref var first = ref Unsafe.As<LaneVector, Lanes>(ref corners[0]);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var (cell, side) = (Cells[lane], Sides[lane]);
            var origin = geometry.Corner(cell, side);
            Put(ref first, 0, lane, origin);
            Put(ref first, 2, lane, Turned(lane, geometry.Corner(cell, side == 2 ? 0 : side + 1) - origin));
            Put(ref first, 4, lane, Turned(lane, geometry.Corner(cell, side == 0 ? 2 : side - 1) - origin));
        }

        if (IsCurved)
            MapCurved();
        else
            frames[0].Set(corners[1], corners[2]);
    }

    /// <summary>The positions of a point, in the mesh's own axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneVector Position(int point)
    {
        var reference = Points.Points[point];
        var offset = IsCurved
            ? new LaneVector(offsets[point].Value, offsets[Points.Count + point].Value)
            : reference.X * corners[1] + reference.Y * corners[2];
        ref var first = ref Unsafe.As<LaneVector, Lanes>(ref offset);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            if (turns[lane] is { } turn)
                Put(ref first, 0, lane, turn.Transpose * new Vector2D(offset.X[lane], offset.Y[lane]));
        }

        return corners[0] + offset;
    }

    /// <summary>Writes a scalar field's derivatives in the reference coordinates, as the rows of a basis, and returns them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ref Lanes Interpolate(Field field, LaneBasis basis, ref Lanes rows)
    {
        var space = field.Space;
        var element = space.Element;
        Reserve(element.Count);
        ref var gathered = ref nodal[0];

        // A space numbers its dofs below their count, so the indices need no check.
        ref var values = ref MemoryMarshal.GetArrayDataReference(field.Values);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            ref var dofs = ref MemoryMarshal.GetReference(space.CellDofs(Mesh.CellIn(space.Mesh, Cells[lane])));
            var nodes = element.NodesFrom(Sides[lane]);
            var first = Lanes.At(ref gathered, 0, lane) = Unsafe.Add(ref values, Unsafe.Add(ref dofs, nodes[0]));
            for (var node = 1; node < nodes.Length; node++)
                Lanes.At(ref gathered, node, lane) = Unsafe.Add(ref values, Unsafe.Add(ref dofs, nodes[node])) - first;
        }

        basis.FromDifferences.Multiply(ref nodal[1], ref rows);
        for (var row = 0; (basis.Parts & JetParts.Value) != 0 && row < basis.Rows; row += basis.Width)
            Unsafe.Add(ref rows, row) += gathered;
        return ref rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(ref Lanes first, int index, int lane, Vector2D vector)
    {
        Lanes.At(ref first, index, lane) = vector.X;
        Lanes.At(ref first, index + 1, lane) = vector.Y;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector2D Turned(int lane, Vector2D offset) => turns[lane] is { } turn ? turn * offset : offset;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int nodes)
    {
        if (nodal.Length <= nodes)
            nodal = new AlignedArray<Lanes>(nodes + 1);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void MapCurved()
    {
        var element = geometry.Element;
        var basis = Points.InLanes(element, WholeJet);
        Reserve(2 * element.Count);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var places = geometry.Nodes(Cells[lane]);
            var nodes = element.NodesFrom(Sides[lane]);
            for (var node = 1; node < nodes.Length; node++)
            {
                var offset = Turned(lane, places[nodes[node]] - places[nodes[0]]);
                Lanes.At(ref nodal[0], node, lane) = offset.X;
                Lanes.At(ref nodal[0], nodes.Length + node, lane) = offset.Y;
            }
        }

        // A product may write a little past its rows, where the next one and the spare jet lie.
        basis.FromDifferences.Multiply(ref nodal[1], ref LaneJet.At(ref offsets[0], 0));
        basis.FromDifferences.Multiply(ref nodal[element.Count + 1], ref LaneJet.At(ref offsets[Points.Count], 0));
        for (var point = 0; point < Points.Count; point++)
            frames[point].Set(offsets[point], offsets[Points.Count + point]);
    }
}
