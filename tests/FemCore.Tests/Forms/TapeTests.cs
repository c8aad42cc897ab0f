namespace FemCore.Tests;

/// <summary>A residual is evaluated at four points at once, whatever the form does at each of them.</summary>
public class TapeTests
{
    private static readonly Mesh Curved = Mesh.UnitSquare(3).Map(at => at + 0.1 * Math.Sin(3 * at.X) * at, order: 2);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void A_form_that_differs_from_point_to_point_has_the_residual_of_its_matrix(int degree)
    {
        var form = new Form
        {
            Cells = (point, local) => AddAtRandom(point, point, local, 97 * point.Cell + point.Index),
            InteriorFacets = (facet, local) =>
                AddAtRandom(facet.Jump, facet.There, local, 89 * facet.Facet + facet.Here.Index),
            BoundaryFacets = (facet, local) =>
                AddAtRandom(facet.Average, facet.Jump, local, 83 * facet.Facet + facet.Here.Index),
        };
        var assembler = new Assembler(FunctionSpace.Continuous(Curved, degree));
        var state = Field.Interpolate(assembler.Space, at => Math.Sin(5 * at.X + at.Y));

        var residual = assembler.AssembleResidual(form, state);

        var product = assembler.AssembleMatrix(form).Multiply(state.Coefficients);
        residual.Zip(product, (a, b) => Math.Abs(a + b)).Max().Should().BeLessThan(1e-11 * product.Max(Math.Abs));
    }

    [Fact]
    public void A_shape_that_is_not_finite_does_no_harm_where_it_is_not_used()
    {
        var form = new Form
        {
            Cells = (point, local) =>
            {
                var isUsed = point.Index % 2 == 0;
                var shape = (isUsed ? 1 : double.NaN) * point.Value;
                if (isUsed)
                    local.Add(1 / point.Weight, shape, shape);
            },
            QuadratureDegree = 2,
        };
        var assembler = new Assembler(FunctionSpace.Discontinuous(Mesh.UnitSquare(1), 0));

        var residual = assembler.AssembleResidual(form, Field.Interpolate(assembler.Space, _ => 1));

        var usedPoints = (Quadrature.OnTriangle(2).Points.Count + 1) / 2;
        residual.Should().AllSatisfy(entry => entry.ShouldBeWithin(1e-14, -usedPoints));
    }

    [Fact]
    public void A_shape_that_is_kept_from_another_point_is_refused()
    {
        using var alone = Parallelism.Limit(1);
        var kept = Shape.Zero;
        var form = new Form
        {
            Cells = (point, local) =>
            {
                kept = point.Index == 0 ? 2 * (3 * point.Value) : kept;
                local.Add(1, kept, kept);
            },
        };
        var assembler = new Assembler(FunctionSpace.Continuous(Mesh.UnitSquare(1), 1));

        Refuses<InvalidOperationException>(() => assembler.AssembleMatrix(form), "*shape was kept*");
        Refuses<InvalidOperationException>(() => assembler.AssembleResidual(form), "*shape was kept*");
    }

    /// <summary>Up to a hundred shapes and terms, so that there are more ways than plans, and the tape grows.</summary>
    private static void AddAtRandom(ShapeFunctions first, ShapeFunctions second, LocalSystem local, int seed)
    {
        var random = new Random(seed);
        List<Shape> shapes =
        [
            first.Value,
            first.Gradient.X,
            second.Gradient.Y,
            first.Hessian.XY,
            second.Laplacian,
            Shape.Zero,
        ];
        for (var left = random.Next(100); left > 0; left--)
        {
            if (random.Next(3) == 0)
                local.Add(random.NextDouble(), Any(), Any());
            else
                shapes.Add(random.NextDouble() * Any() - random.NextDouble() * Any());
        }

        Shape Any() => shapes[random.Next(shapes.Count)];
    }
}
