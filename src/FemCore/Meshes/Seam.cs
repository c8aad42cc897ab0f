namespace FemCore;

/// <summary>Matches the facets of two periodic sides.</summary>
internal static class Seam
{
    private const double Tolerance = 1e-6;

    public static Topology Join(Mesh mesh, (string Name, int[] HalfEdges) first, (string Name, int[] HalfEdges) second)
    {
        if (first.HalfEdges.Length != second.HalfEdges.Length)
            throw Mismatch(Invariant($"they have {first.HalfEdges.Length} and {second.HalfEdges.Length} facets"));
        if (first.HalfEdges.Intersect(second.HalfEdges).Any())
            throw Mismatch("they share facets");
        if (first.HalfEdges.Concat(second.HalfEdges).Any(halfEdge => mesh.Topology.Twins[halfEdge] >= 0))
            throw Mismatch("one of them lies inside the mesh or is already periodic");

        // Twins run in opposite directions, so the motion turns one side's span into the other's reverse.
        var from = Measure(mesh, first.HalfEdges);
        var to = Measure(mesh, second.HalfEdges);
        if (!(from.Span.Length > Tolerance * from.Length && to.Span.Length > Tolerance * to.Length))
            throw Mismatch("one of them is empty or a closed curve");
        var turn =
            new Vector2D(from.Span.Dot(-to.Span), from.Span.Cross(-to.Span)) / (from.Span.Length * to.Span.Length);
        var motion = new RigidMotion(from.Centre, to.Centre, turn.X > 0 && Math.Abs(turn.Y) < 1e-9 ? (1, 0) : turn);

        var candidates = second.HalfEdges.ToArray();
        var keys = Array.ConvertAll(candidates, halfEdge => Key(At(halfEdge, 0.5)));
        Array.Sort(keys, candidates);
        return new Topology(
            mesh.Topology,
            [.. first.HalfEdges.Select(halfEdge => (halfEdge, FindTwin(halfEdge)))],
            motion
        );

        Vector2D At(int halfEdge, double fraction) => mesh.Position(Mesh.SideOf(halfEdge).At(fraction));

        double Key(Vector2D point) => (point - to.Centre).Dot(to.Span) / to.Span.Length;

        int FindTwin(int halfEdge)
        {
            var tolerance =
                Tolerance * (At(halfEdge, 1) - At(halfEdge, 0)).Length + mesh.Geometry.RoundOff(halfEdge / 3);
            var key = Key(motion.Apply(At(halfEdge, 0.5)));
            var found = Array.BinarySearch(keys, key - tolerance);
            for (var index = found < 0 ? ~found : found; index < keys.Length && keys[index] <= key + tolerance; index++)
            {
                var twin = candidates[index];
                if (
                    Enumerable
                        .Range(0, 5)
                        .All(k => (motion.Apply(At(halfEdge, k / 4.0)) - At(twin, 1 - k / 4.0)).Length <= tolerance)
                )
                    return twin;
            }

            throw Mismatch($"the facet from {At(halfEdge, 0)} to {At(halfEdge, 1)} has no counterpart");
        }

        ArgumentException Mismatch(string reason) =>
            new($"The periodic sides '{first.Name}' and '{second.Name}' do not match: {reason}.");
    }

    private static (Vector2D Centre, Vector2D Span, double Length) Measure(Mesh mesh, int[] halfEdges)
    {
        var moment = default(Vector2D);
        var span = default(Vector2D);
        var length = 0.0;
        foreach (var halfEdge in halfEdges)
        {
            var start = mesh.Vertices[mesh.Topology.Corners[halfEdge]];
            var end = mesh.Vertices[mesh.Topology.End(halfEdge)];
            moment += (end - start).Length * (start + end) / 2;
            span += end - start;
            length += (end - start).Length;
        }

        return (moment / length, span, length);
    }
}
