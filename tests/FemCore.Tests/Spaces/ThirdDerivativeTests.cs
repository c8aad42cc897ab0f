using FemCore.Verification;

namespace FemCore.Tests;

public class ThirdDerivativeTests
{
    // A cubic in x and y is of degree 6 in the coordinates of a quadratic cell.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_cubic_has_its_third_derivatives_on_straight_and_curved_cells(int order)
    {
        var mesh = Mesh.UnitSquare(2).Map(at => (at.X + 0.3 * at.Y * at.Y, at.Y + 0.2 * at.X * at.Y), order);
        var field = Field.Interpolate(FunctionSpace.Continuous(mesh, 3 * order), Cubic);
        var expected = new Tensor2D(6 * 2 + 4 * 3, 4 * 2 - 6 * 3, 4 * 2 - 6 * 3, -6 * 2 + 30 * 3);
        (field.HessianDerivative(mesh.PointAt((0.6, 0.3)), (2, 3)) - expected).Norm.Should().BeLessThan(1e-7);

        var inCells = new Form { Cells = (point, local) => local.AddLoad(1, point.HessianDerivative((2, 3)).YY) };
        var onFacets = new Form
        {
            InteriorFacets = (facet, local) => local.AddLoad(1, facet.There.HessianDerivative((2, 3)).XY),
        };
        Apply(inCells).ShouldBeWithin(1e-8, expected.YY * mesh.Area);
        Apply(onFacets).ShouldBeWithin(1e-8, expected.XY * mesh.Integrate(mesh.InteriorFacets(), 12, _ => 1));

        double Apply(Form form) =>
            new Assembler(field.Space)
                .AssembleLoad(form)
                .Zip(field.Coefficients.ToArray(), (load, value) => load * value)
                .Sum();
    }

    [Fact]
    public void They_turn_with_a_periodic_seam()
    {
        new ConvergenceStudy([4, 8], Jump).RequireRate(3, tolerance: 1);

        static double Jump(int cells)
        {
            var mesh = Mesh.AnnularSector(1, 2, Math.PI / 2, cells, cells).WithPeriodicSides("start", "end");
            var space = FunctionSpace.Continuous(mesh, 5);
            var field = Field.Interpolate(space, point =>
                Math.Pow(point.X * point.Y, 2) + Math.Sin(point.Position.Length)
            );
            var form = new Form
            {
                InteriorFacets = (facet, local) =>
                {
                    var jump = facet.Jump.HessianDerivative(facet.Normal);
                    local.Add(facet.Length, jump, jump);
                },
            };
            var values = field.Coefficients.ToArray();
            return Math.Sqrt(
                -new Assembler(space).AssembleResidual(form, field).Zip(values, (left, right) => left * right).Sum()
            );
        }
    }

    private static double Cubic(MeshPoint at) => at.X * at.X * (at.X + 2 * at.Y) + at.Y * at.Y * (5 * at.Y - 3 * at.X);
}
