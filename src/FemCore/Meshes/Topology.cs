using System.Buffers;

namespace FemCore;

/// <summary>
/// Which cells meet. Half-edge 3c + k is side k of cell c, and a facet is a half-edge with its twin.
/// A periodic seam makes twins of half-edges that lie apart.
/// </summary>
internal sealed class Topology
{
    private readonly Groups byLowerVertex;

    public Topology(int[] corners, int vertexCount)
    {
        Corners = corners;

        // Until the twins are known, their array holds each half-edge's lower vertex.
        Twins = GC.AllocateUninitializedArray<int>(corners.Length);
        Parallelism.For(corners.Length, 1 << 16, (start, end) =>
        {
            for (var halfEdge = start; halfEdge < end; halfEdge++)
                Twins[halfEdge] = Math.Min(corners[halfEdge], End(halfEdge));
        });
        byLowerVertex = Groups.ByKey(Twins, vertexCount);
        Parallelism.For(vertexCount, 1 << 13, PairHalfEdges);
        VertexClasses = [.. Enumerable.Range(0, vertexCount)];
        Seams = [];
        (FacetOfHalfEdge, HalfEdgeOfFacet) = NumberFacets(Twins);
    }

    /// <summary>Joins pairs of boundary half-edges; the motion carries the first of each pair to the second.</summary>
    public Topology(Topology open, IEnumerable<(int First, int Second)> pairs, RigidMotion motion)
    {
        Corners = open.Corners;
        byLowerVertex = open.byLowerVertex;
        Twins = [.. open.Twins];
        Seams = new Dictionary<int, RigidMotion>(open.Seams);
        var classes = new DisjointSets(open.VertexClasses.Length);
        for (var vertex = 0; vertex < open.VertexClasses.Length; vertex++)
            classes.Join(vertex, open.VertexClasses[vertex]);
        foreach (var (first, second) in pairs)
        {
            Twins[first] = second;
            Twins[second] = first;
            Seams[first] = motion;
            Seams[second] = motion.Inverse;
            classes.Join(Corners[first], End(second));
            classes.Join(End(first), Corners[second]);
        }

        VertexClasses = [.. Enumerable.Range(0, open.VertexClasses.Length).Select(classes.Find)];
        (FacetOfHalfEdge, HalfEdgeOfFacet) = NumberFacets(Twins);
    }

    public DerivedTables Tables { get; } = new();

    /// <summary>The vertex at which each half-edge starts.</summary>
    public int[] Corners { get; }

    /// <summary>Each half-edge's twin, or −1 on the boundary.</summary>
    public int[] Twins { get; }

    /// <summary>For each vertex, the first of those that periodicity makes one with it.</summary>
    public int[] VertexClasses { get; }

    /// <summary>For each half-edge on a seam, the motion that carries it to its twin.</summary>
    public Dictionary<int, RigidMotion> Seams { get; }

    public int[] FacetOfHalfEdge { get; }

    public int[] HalfEdgeOfFacet { get; }

    /// <summary>The facets that have no twin, in rising order.</summary>
    public int[] OuterFacets => field ??= [.. Enumerable.Range(0, HalfEdgeOfFacet.Length).Where(IsOuter)];

    /// <summary>The connected piece that each cell is in.</summary>
    public int[] Pieces => field ??= FindPieces();

    public bool IsOuter(int facet) => Twins[HalfEdgeOfFacet[facet]] < 0;

    public int End(int halfEdge) => Corners[halfEdge % 3 == 2 ? halfEdge - 2 : halfEdge + 1];

    /// <summary>The half-edge between two vertices in either direction, the later one if there are two, or −1.</summary>
    public int FindEdge(int first, int second)
    {
        if ((uint)first >= VertexClasses.Length || (uint)second >= VertexClasses.Length)
            return -1;
        var found = -1;
        foreach (var halfEdge in byLowerVertex[Math.Min(first, second)])
        {
            if (Math.Max(Corners[halfEdge], End(halfEdge)) == Math.Max(first, second))
                found = halfEdge;
        }

        return found;
    }

    /// <summary>The twin that really touches a half-edge: −1 on a seam too.</summary>
    public int Touching(int halfEdge) => Seams.Count > 0 && Seams.ContainsKey(halfEdge) ? -1 : Twins[halfEdge];

    /// <summary>Numbers the sets of cells that hang together by their facets, and returns each cell's.</summary>
    private int[] FindPieces()
    {
        var sets = new DisjointSets(Corners.Length / 3);
        var pieces = new int[Corners.Length / 3];
        var count = 0;
        for (var halfEdge = 0; halfEdge < Twins.Length; halfEdge++)
        {
            if (Twins[halfEdge] > halfEdge)
                sets.Join(halfEdge / 3, Twins[halfEdge] / 3);
        }

        for (var cell = 0; cell < pieces.Length; cell++)
            pieces[cell] = sets.Find(cell) == cell ? count++ : pieces[sets.Find(cell)];
        return pieces;
    }

    /// <summary>Euler's formula, with the seams left open.</summary>
    public int CountHoles()
    {
        var sets = new DisjointSets(VertexClasses.Length);
        var used = new bool[VertexClasses.Length];
        var edges = 0;
        for (var halfEdge = 0; halfEdge < Corners.Length; halfEdge++)
        {
            sets.Join(Corners[halfEdge], End(halfEdge));
            used[Corners[halfEdge]] = true;
            edges += Touching(halfEdge) < halfEdge ? 1 : 0;
        }

        var pieces = Enumerable.Range(0, used.Length).Count(vertex => used[vertex] && sets.Find(vertex) == vertex);
        return pieces - (used.AsSpan().Count(true) - edges + Corners.Length / 3);
    }

    private static (int[] FacetOfHalfEdge, int[] HalfEdgeOfFacet) NumberFacets(int[] twins)
    {
        var facets = GC.AllocateUninitializedArray<int>(twins.Length);
        var halfEdges = new int[(twins.Length + twins.AsSpan().Count(-1)) / 2];
        for (int halfEdge = 0, count = 0; count < halfEdges.Length; halfEdge++)
        {
            halfEdges[count] = halfEdge;
            count += (uint)twins[halfEdge] > halfEdge ? 1 : 0;
        }

        Parallelism.For(halfEdges.Length, 1 << 16, (start, end) =>
        {
            for (var facet = start; facet < end; facet++)
                facets[halfEdges[facet]] = facets[Math.Max(halfEdges[facet], twins[halfEdges[facet]])] = facet;
        });
        return (facets, halfEdges);
    }

    /// <summary>Finds the twins among the half-edges of some lower vertices.</summary>
    private void PairHalfEdges(int firstVertex, int endVertex)
    {
        // The higher vertex of each half-edge, complemented if it starts there. They are fetched first, so that the
        // fetches overlap.
        var starts = byLowerVertex.Starts;
        var halfEdges = byLowerVertex.Members;
        var offset = starts[firstVertex];
        var keys = ArrayPool<int>.Shared.Rent(starts[endVertex] - starts[firstVertex]);
        for (var index = offset; index < starts[endVertex]; index++)
        {
            var from = Corners[halfEdges[index]];
            var to = End(halfEdges[index]);
            keys[index - offset] = from < to ? to : ~from;
        }

        for (var vertex = firstVertex; vertex < endVertex; vertex++)
        {
            var own = byLowerVertex[vertex];
            var ends = keys.AsSpan(starts[vertex] - offset, own.Length);
            for (var index = 0; index < own.Length; index++)
            {
                var twin = -1;
                for (var other = 0; other < own.Length; other++)
                {
                    twin = ends[other] == ~ends[index] ? own[other] : twin;
                    if (ends[other] == ends[index] && other < index)
                        throw new InvalidCellException(
                            own[index] / 3,
                            "overlaps another cell: they lie on the same side of an edge that they share"
                        );
                }

                Twins[own[index]] = twin;
            }
        }

        ArrayPool<int>.Shared.Return(keys);
    }
}
