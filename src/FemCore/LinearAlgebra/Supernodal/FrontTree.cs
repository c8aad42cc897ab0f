namespace FemCore;

/// <summary>The analysis of a pattern: the elimination order, the fronts, and where each matrix entry goes.</summary>
internal sealed class FrontTree
{
    public FrontTree(SparsityPattern pattern)
    {
        Sides = pattern.IsSymmetric ? 1 : 2;
        var graph = new CompressedGraph(pattern);
        var supernodes = new List<Supernode>();
        var fronts = new List<Front>();
        var placeOfNode = new int[graph.Count];
        var placeOf = new int[pattern.Size];
        var frontOf = new int[pattern.Size];
        var weightAtPlace = new int[pattern.Size];
        var next = 0;
        Order = new int[pattern.Size];
        Number(NestedDissection.Of(graph));
        Fronts = [.. fronts];
        foreach (var front in Fronts)
        {
            front.FactorOffset = Entries;
            Entries += front.StoredOffset(front.Blocks);
            front.UpdateOffset = UpdateLength;
            UpdateLength = Capacity.RequireIndices((double)UpdateLength + front.BorderLength, "The factorisation");
            LargestPanel = Math.Max(
                LargestPanel,
                Capacity.RequireIndices((double)Sides * front.PanelSize, "The largest front of the factorisation")
            );
            MostRows = Math.Max(MostRows, front.Blocks * Front.Block);
        }

        var borders = new int[UpdateLength];
        var rowsInParents = new int[UpdateLength];
        Array.ForEach(Fronts, front => front.StoreListsIn(borders, rowsInParents));
        Parallelism.ForEach(Fronts.Length, 256, index =>
            Expand(supernodes[index].Border, placeOfNode, weightAtPlace, Fronts[index].Border)
        );
        Parallelism.ForEach(Fronts.Length, 256, index => MapChildren(Fronts[index]));
        Sources = new FrontSources(pattern, Fronts, placeOf, frontOf);

        int Number(Supernode supernode)
        {
            int[] children = [.. supernode.Children.Select(Number)];
            fronts.Add(new Front(next, supernode.Weight, supernode.BorderWeight, children));
            supernodes.Add(supernode);

            // In their own order, a saddle point's multipliers follow the unknowns that make their pivots nonzero.
            Array.Sort(supernode.Nodes);
            foreach (var node in supernode.Nodes)
            {
                placeOfNode[node] = next;
                weightAtPlace[next] = graph.Weights[node];
                for (
                    var unknown = graph.FirstUnknowns[node];
                    unknown < graph.FirstUnknowns[node + 1];
                    unknown++, next++
                )
                {
                    Order[next] = unknown;
                    placeOf[unknown] = next;
                    frontOf[next] = fronts.Count - 1;
                }
            }

            return fronts.Count - 1;
        }
    }

    /// <summary>The number of triangular factors: L for Cholesky, and L and Uᵀ otherwise.</summary>
    public int Sides { get; }

    /// <summary>The unknown at each place in the elimination order.</summary>
    public int[] Order { get; }

    /// <summary>Each subtree is a run that ends in its root.</summary>
    public Front[] Fronts { get; }

    /// <summary>The number of stored entries of one triangular factor, padding included.</summary>
    public long Entries { get; }

    public int UpdateLength { get; }

    public int LargestPanel { get; }

    public int MostRows { get; }

    public FrontSources Sources { get; }

    private static void Expand(int[] nodes, int[] placeOfNode, int[] weightAtPlace, Span<int> border)
    {
        var count = 0;
        Span<int> firstPlaces = nodes.Length < 1024 ? stackalloc int[nodes.Length] : new int[nodes.Length];
        for (var index = 0; index < nodes.Length; index++)
            firstPlaces[index] = placeOfNode[nodes[index]];
        firstPlaces.Sort();
        foreach (var first in firstPlaces)
        {
            for (var offset = 0; offset < weightAtPlace[first]; offset++)
                border[count++] = first + offset;
        }
    }

    private void MapChildren(Front parent)
    {
        var outer = parent.Border;
        foreach (var child in parent.Children)
        {
            var border = Fronts[child].Border;
            var rows = Fronts[child].RowsInParent;
            for (int index = 0, match = 0; index < rows.Length; index++)
            {
                var isPivot = border[index] < parent.FirstPivot + parent.Pivots;
                while (!isPivot && outer[match] < border[index])
                    match++;
                rows[index] = isPivot ? border[index] - parent.FirstPivot : parent.PaddedPivots + match;
            }
        }
    }
}
