using CsCheck;

namespace FemCore.Tests;

public class FittedMeshTests
{
    [Fact]
    public void Random_lines_are_followed_and_the_rectangle_is_filled() =>
        Gen.Select(Gen.Int, Gen.Double[-6, 7], Gen.Double[0.04, 2])
            .ForAll(60, sample =>
            {
                var (seed, exponent, size) = sample;
                var random = new Random(seed);
                var scale = Math.Pow(10, exponent);

                // Points of a lattice make lines that overlap, touch and lie on the sides.
                Vector2D Point() =>
                    scale
                    * (
                        seed % 2 == 0
                            ? new Vector2D(3 + 2 * random.NextDouble(), random.NextDouble())
                            : new Vector2D(3 + random.Next(5) / 2.0, random.Next(5) / 4.0)
                    );
                (string Name, IReadOnlyList<Vector2D> Points)[] lines =
                [
                    .. Enumerable
                        .Range(0, 5)
                        .Select(index => ($"line {index}", (IReadOnlyList<Vector2D>)[Point(), Point()]))
                        .Where(line => line.Item2[0] != line.Item2[1]),
                ];
                var mesh = Mesh.Fitted((3 * scale, 0), (5 * scale, scale), at => size * (0.2 * scale + at.Y), lines);

                mesh.Area.ShouldBeWithin(1e-9, 2 * scale * scale);
                mesh.Integrate(
                        Enumerable.Range(0, mesh.Facets.Count).Where(facet => mesh.Facets[facet].IsBoundary),
                        1,
                        _ => 1
                    )
                    .ShouldBeWithin(1e-9, 6 * scale);
                foreach (var (name, points) in lines)
                    mesh.Integrate(mesh.BoundaryFacets(name), 1, _ => 1)
                        .ShouldBeWithin(1e-7, (points[1] - points[0]).Length);
            });

    [Fact]
    public void Cells_have_their_size_and_no_sharp_angle()
    {
        var mesh = Mesh.Fitted((0, 0), (1, 1), Size, ("diagonal", [(0, 0), (1, 1)]));
        foreach (var (cell, (a, b, c)) in mesh.Cells.Index())
        {
            var longest = new[] { (a, b), (b, c), (c, a) }.Max(edge =>
                (mesh.Vertices[edge.Item1] - mesh.Vertices[edge.Item2]).Length
            );
            (longest / Size(mesh.Position(new Location(cell, ReferenceTriangle.Centroid))))
                .Should()
                .BeInRange(0.5, 1.7);
            (mesh.CellAreas[cell] / (longest * longest)).Should().BeGreaterThan(0.09);
        }

        static double Size(Vector2D at) => 1e-4 + 0.2 * at.Length;
    }

    [Fact]
    public void Bad_shapes_and_sizes_are_named()
    {
        Refuses<ArgumentException>(
            () => Mesh.Fitted((0, 0), (1, 1), _ => 1, ("fault", [(0, 0), (2, 1)])),
            "*'fault' leaves*"
        );
        Refuses<ArgumentException>(() => Mesh.Fitted((0, 0), (1, 1), _ => 0), "*positive and finite*");
        Refuses<ArgumentException>(() => Mesh.Fitted((0, 0), (1e6, 1e6), _ => 1), "*Check its unit*");
        Refuses<ArgumentException>(() => Mesh.Fitted((0, 0), (1e4, 1e4), _ => 1), "*Check its unit*");
    }
}
