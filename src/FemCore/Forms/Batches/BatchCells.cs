using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>The cells in the lanes of a batch, or those on one side of its facets, with their geometry.</summary>
internal sealed class BatchCells
{
    private const JetParts WholeJet = JetParts.Value | JetParts.Gradient | JetParts.Hessian;

    private readonly BatchLayout layout;
    private readonly Geometry geometry;
    private readonly LaneVector[] chords;
    private readonly AlignedArray<LaneFrame> frames;

    // On curved cells, the jets of the offsets from the first corner, in x and then in y.
    private readonly AlignedArray<LaneJet> offsets;
    private AlignedArray<Lanes> nodal = new(0);

    // The number of this side of the present batch, among those of the layout.
    private int group;

    public BatchCells(Mesh mesh, BatchLayout layout, PointSet points)
    {
        this.layout = layout;
        Mesh = mesh;
        Points = points;
        geometry = mesh.Geometry;
        IsCurved = mesh.GeometryOrder > 1;
        chords = IsCurved ? [] : layout.ChordsIn(geometry);
        frames = new AlignedArray<LaneFrame>(IsCurved ? points.Count : 1);
        offsets = new AlignedArray<LaneJet>(IsCurved ? 2 * points.Count + 1 : 0);
    }

    public Mesh Mesh { get; }

    public PointSet Points { get; }

    public bool IsCurved { get; }

    /// <summary>The cell in each lane.</summary>
    public ReadOnlySpan<int> Cells
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => layout.Cells.AsSpan(group * Lanes.Count, Lanes.Count);
    }

    /// <summary>The half-edge that counts as the first side of each.</summary>
    public ReadOnlySpan<int> HalfEdges
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => layout.HalfEdges.AsSpan(group * Lanes.Count, Lanes.Count);
    }

    /// <summary>The areas.</summary>
    public Lanes Area
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            IsCurved
                ? Lanes.Gather(ref geometry.Areas[0], ref MemoryMarshal.GetReference(Cells))
                : 0.5 * frames[0].Determinant;
    }

    /// <summary>The basis that gives some parts of a function in these cells.</summary>
    public LaneBasis Basis(LagrangeElement element, JetParts parts) =>
        Points.InLanes(element, IsCurved && (parts & JetParts.Hessian) != 0 ? parts | JetParts.Gradient : parts);

    /// <inheritdoc cref="BatchLayout.Dofs"/>
    public int[] DofsOf(FunctionSpace space) => layout.Dofs(Mesh, space);

    /// <summary>The present cells' share of such a table, for so many nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int Within(int[] dofs, int nodes) => ref dofs[group * nodes * Lanes.Count];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly LaneFrame Frame(int point) => ref frames[IsCurved ? point : 0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(int group)
    {
        this.group = group;
        if (IsCurved)
            MapCurved();
        else
            frames[0].Set(chords[2 * group], chords[2 * group + 1]);
    }

    /// <summary>Sets the positions of all points, in the mesh's own axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Positions(Span<LaneVector> positions)
    {
        for (var point = 0; point < positions.Length; point++)
        {
            var (xi, eta) = Points.Points[point];
            positions[point] = IsCurved
                ? new LaneVector(offsets[point].Value, offsets[Points.Count + point].Value)
                : xi * chords[2 * group] + eta * chords[2 * group + 1];
        }

        ref var first = ref Unsafe.As<LaneVector, Lanes>(ref positions[0]);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var origin = geometry.Corner(Cells[lane], HalfEdges[lane] % 3);
            var back =
                layout.Turns.Length > 0 && layout.Turns[group * Lanes.Count + lane] is { } turn
                    ? turn.Transpose
                    : Tensor2D.Identity;
            for (var point = 0; point < positions.Length; point++)
            {
                ref var x = ref Lanes.At(ref first, 2 * point, lane);
                ref var y = ref Lanes.At(ref first, 2 * point + 1, lane);
                (x, y) = origin + back * new Vector2D(x, y);
            }
        }
    }

    /// <summary>Writes a scalar field's derivatives in the reference coordinates, as the rows of a basis.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(Field field, int[] dofs, LaneBasis basis, ref Lanes rows)
    {
        var count = field.Space.DofsPerCell;
        Reserve(count);
        ref var differences = ref nodal[0];

        // A space numbers its dofs below their count, so the indices need no check.
        ref var values = ref MemoryMarshal.GetArrayDataReference(field.Values);
        ref var places = ref Within(dofs, count);
        var first = Lanes.Gather(ref values, ref places);
        for (nint node = 1; node < count; node++)
            Unsafe.Add(ref differences, node - 1) =
                Lanes.Gather(ref values, ref Unsafe.Add(ref places, node * Lanes.Count)) - first;

        basis.FromDifferences.Multiply(ref differences, ref rows);
        for (nint row = 0, end = (basis.Parts & JetParts.Value) == 0 ? 0 : basis.Rows; row < end; row += basis.Width)
            Unsafe.Add(ref rows, row) += first;
    }

    /// <summary>Turns the rows of a basis into the physical jets at all points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ToPhysical(ref Lanes rows, LaneBasis basis, ref LaneJet jets) =>
        LaneFrame.ToPhysical(ref frames[0], IsCurved, basis, ref rows, ref jets);

    /// <summary>The transpose, for the fluxes at all points times their weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ToReference(ref LaneJet fluxes, ref Lanes weights, LaneBasis basis, ref Lanes rows) =>
        LaneFrame.ToReference(ref frames[0], IsCurved, basis, ref fluxes, ref weights, ref rows);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int nodes)
    {
        if (nodal.Length < nodes)
            nodal = new AlignedArray<Lanes>(nodes);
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
            var nodes = element.NodesFrom(HalfEdges[lane] % 3);
            for (var node = 1; node < nodes.Length; node++)
            {
                var offset = layout.Turned(group * Lanes.Count + lane, places[nodes[node]] - places[nodes[0]]);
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
