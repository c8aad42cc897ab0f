using MathNet.Numerics.LinearAlgebra;

namespace StreamFunction;

/// <summary>
/// A motion without strain of one piece of the mesh: a velocity at a centre, and a counter-clockwise spin about it.
/// </summary>
internal sealed record RigidMotion(int Piece, Vector2D Centre, Vector2D Drift, double Spin)
{
    public Vector2D Velocity(Vector2D position) => Drift + Spin * (position - Centre).Perpendicular();

    public double StreamFunction(Vector2D position) =>
        Drift.Cross(position - Centre) - Spin * (position - Centre).LengthSquared / 2;

    /// <summary>
    /// The motions that the boundary conditions allow, orthonormal in the mean over their piece. Walls are tested at
    /// their vertices, which lie on the true curve, so a circle counts as one however its cells approximate it.
    /// </summary>
    public static IEnumerable<RigidMotion> FindAll(Boundary boundary)
    {
        for (var piece = 0; piece < boundary.PieceCount; piece++)
        {
            int[][] loops = [.. boundary.Loops.Where(loop => boundary.PieceOf(loop[0]) == piece)];
            if (
                loops.Any(loop => loop.Any(facet => boundary[facet] is { IsWall: true, HoldsTangentialVelocity: true }))
            )
                continue;
            var (basis, size) = Basis(boundary, piece);
            var gram = Matrix<double>.Build.Dense(3, 3);
            var count = 0;
            foreach (
                var violation in loops
                    .SelectMany(loop => WallViolations(boundary, loop))
                    .Concat(LinkViolations(boundary, piece, size))
                    .Concat(OtherViolations(boundary, loops, size))
            )
            {
                var row = Vector<double>.Build.Dense(3, index => violation(basis[index]));
                gram += row.OuterProduct(row);
                count++;
            }

            var eigen = gram.Evd(Symmetricity.Symmetric);
            foreach (var (index, weights) in eigen.EigenVectors.EnumerateColumnsIndexed())
            {
                if (eigen.EigenValues[index].Real <= 1e-9 * count)
                    yield return basis[2] with
                    {
                        Drift = (weights[0], weights[1]),
                        Spin = weights[2] / size,
                    };
            }
        }
    }

    /// <summary>Two shifts and the rotation about the centroid, and the radius of gyration.</summary>
    private static (RigidMotion[] Basis, double Size) Basis(Boundary boundary, int piece)
    {
        var mesh = boundary.Mesh;
        var origin = boundary.Mesh.Position(new Location(0, default));
        var area = 0.0;
        var moment = default(Vector2D);
        var inertia = 0.0;
        var rule = Quadrature.OnSide(0, 4 * mesh.GeometryOrder);

        // Green's theorem turns the moments into integrals along the boundary and both sides of the seams.
        var sides = boundary
            .Facets.Select(facet => mesh.Facets[facet].Here)
            .Concat(Seams(mesh).SelectMany(facet => new[] { facet.Here, facet.There!.Value }));
        foreach (var side in sides.Where(side => boundary.Pieces[side.Cell] == piece))
        {
            foreach (var (point, weight) in rule.Points.Zip(rule.Weights))
            {
                var offset = mesh.Position(side.At(point.X)) - origin;
                var swept = weight * offset.Cross(boundary.Tangent(side, point.X));
                area += swept / 2;
                moment += swept / 3 * offset;
                inertia += swept / 4 * offset.LengthSquared;
            }
        }

        var centre = origin + moment / area;
        var size = Math.Sqrt(inertia / area - (moment / area).LengthSquared);
        return (
            [
                new RigidMotion(piece, centre, (1, 0), 0),
                new RigidMotion(piece, centre, (0, 1), 0),
                new RigidMotion(piece, centre, default, 1 / size),
            ],
            size
        );
    }

    private static IEnumerable<Facet> Seams(Mesh mesh) =>
        mesh.PeriodicSides.SelectMany(sides => mesh.BoundaryFacets(sides.First)).Select(facet => mesh.Facets[facet]);

    private static IEnumerable<Func<RigidMotion, double>> WallViolations(Boundary boundary, int[] loop)
    {
        foreach (var (index, number) in loop.Index().Where(entry => boundary[entry.Item].IsWall))
        {
            var facet = boundary.Mesh.Facets[number];
            var following = loop[(index + 1) % loop.Length];
            var start = boundary.Mesh.Vertices[facet.Start];
            var end = boundary.Mesh.Vertices[facet.End];
            var next = boundary.Mesh.Facets[following];
            yield return motion => (motion.StreamFunction(end) - motion.StreamFunction(start)) / (end - start).Length;
            var incoming = boundary.Tangent(facet.Here, 1);
            var outgoing = boundary.Tangent(next.Here, 0);
            if (
                facet.End == next.Start
                && incoming.Dot(outgoing) < Boundary.CosineOfCorner * incoming.Length * outgoing.Length
            )
                yield return motion => motion.Velocity(end).Cross(incoming) / incoming.Length;
        }
    }

    /// <summary>
    /// A motion must be the same on both sides of a seam, and carry nothing between walls whose flux is prescribed.
    /// </summary>
    private static IEnumerable<Func<RigidMotion, double>> LinkViolations(Boundary boundary, int piece, double size)
    {
        var mesh = boundary.Mesh;
        foreach (var facet in Seams(mesh).Where(facet => boundary.Pieces[facet.Here.Cell] == piece))
        {
            var there = facet.There!.Value;
            var a = mesh.Position(facet.Here.At(0));
            var b = mesh.Position(there.At(1));
            var alongA = boundary.Tangent(facet.Here, 0);
            var alongB = boundary.Tangent(there, 1);
            yield return motion => (motion.StreamFunction(a) - motion.StreamFunction(b)) / size;
            yield return motion => (motion.Velocity(a).Dot(alongA) + motion.Velocity(b).Dot(alongB)) / alongA.Length;
        }

        foreach (
            var flux in boundary.Fluxes.Where(flux => boundary.PieceOf(mesh.BoundaryFacets(flux.From)[0]) == piece)
        )
            yield return motion =>
                (motion.StreamFunction(PointOn(flux.To)) - motion.StreamFunction(PointOn(flux.From))) / size;

        Vector2D PointOn(string name) => mesh.Vertices[mesh.Facets[mesh.BoundaryFacets(name)[0]].Start];
    }

    /// <summary>
    /// An opening may hold the velocity along it or resist that across it. A body around an axis can only move along
    /// that, and a spherical annulus can only spin.
    /// </summary>
    private static IEnumerable<Func<RigidMotion, double>> OtherViolations(Boundary boundary, int[][] loops, double size)
    {
        foreach (var facet in loops.SelectMany(loop => loop))
        {
            var side = boundary.Mesh.Facets[facet].Here;
            var tangent = boundary.Tangent(side, 0);
            if (boundary[facet].HoldsTangentialVelocity)
                yield return motion =>
                    motion.Velocity(boundary.Mesh.Position(side.At(0))).Dot(tangent) / tangent.Length;
            if (
                boundary[facet].IsDamped
                && boundary.Mesh.Sample([facet], degree: 1, boundary[facet].ResistanceAt).Max() > 0
            )
                yield return motion =>
                    motion.Velocity(boundary.Mesh.Position(side.At(0))).Cross(tangent) / tangent.Length;
            if (boundary.Kinematics.Section == Section.SphericalAnnulus)
            {
                yield return motion => motion.Velocity(default).X;
                yield return motion => motion.Velocity(default).Y;
            }

            if (!boundary.Kinematics.IsAxisymmetric)
                continue;
            yield return motion => motion.Drift.X;
            yield return motion => motion.Spin * size;
        }
    }
}
