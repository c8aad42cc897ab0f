namespace FemCore;

/// <summary>
/// The rows of a local matrix: the dofs of one cell, or the union of those of the two cells at a facet.
/// A dof that both cells share has one row.
/// </summary>
internal sealed class Stencil
{
    private readonly FunctionSpace space;

    // The row of each of a cell's dofs, indexed by 3 · (here or there) + the cell's side on the facet.
    private readonly int[][] rows;

    public Stencil(FunctionSpace space, bool spansFacet)
    {
        this.space = space;
        rows =
        [
            .. Enumerable.Range(0, spansFacet ? 6 : 3).Select(_ => Enumerable.Range(0, space.DofsPerCell).ToArray()),
        ];
        Size = spansFacet ? 0 : space.DofsPerCell;
        foreach (var (component, firstNode) in spansFacet ? space.Components.Zip(space.FirstNodes) : [])
        {
            var nodes = component.DofsPerCell;
            var shared = component.IsContinuous ? component.Degree + 1 : 0;
            for (var index = 0; index < rows.Length; index++)
            {
                var isThere = index >= 3;
                var onFacet = component.Element.SideNodes(index % 3)[..shared];
                var next = Size + (isThere ? nodes : shared);
                for (var node = 0; node < nodes; node++)
                    rows[index][firstNode + node] = onFacet.IndexOf(node) is var along and >= 0
                        ? Size + (isThere ? shared - 1 - along : along)
                        : next++;
            }

            Size += 2 * nodes - shared;
        }
    }

    public int Size { get; }

    public int[] Rows(int side, int localSide) => rows[3 * side + localSide];

    /// <summary>The dof of each row, for a cell's or a facet's index.</summary>
    public void ListDofs(int index, Span<int> dofs)
    {
        if (rows.Length == 3)
        {
            space.CellDofs(index).CopyTo(dofs);
            return;
        }

        var halfEdge = space.Mesh.Topology.HalfEdgeOfFacet[index];
        for (var side = 0; side < 2; side++, halfEdge = space.Mesh.Topology.Twins[halfEdge])
        {
            var cellDofs = space.CellDofs(halfEdge / 3);
            var places = Rows(side, halfEdge % 3);
            for (var node = 0; node < places.Length; node++)
                dofs[places[node]] = cellDofs[node];
        }
    }
}
