using FemCore;
using FemCore.Verification;
using StreamFunction;
using Xunit;

namespace Gallery.Tests;

public class DiscontinuousStokesTests
{
    private static readonly Mesh Skewed = Mesh.UnitSquare(cells: 3, grading: 0.5).Map(at => (at.X + 0.3 * at.Y, at.Y));

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(6)]
    public void It_is_symmetric_and_positive_definite(int degree)
    {
        var form = new DiscontinuousStokes(degree) { Viscosity = Sloping }.Form;
        Verify.Symmetric(form, FunctionSpace.Discontinuous(Skewed, degree));
        Verify.PositiveDefinite(form, FunctionSpace.Discontinuous(Skewed, degree));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void Polynomials_are_reproduced_under_a_variable_viscosity_and_a_pressure(int degree) =>
        Verify.ExactOnPolynomials(
            FunctionSpace.Discontinuous(Skewed, degree),
            w =>
                new DiscontinuousStokes(degree)
                {
                    Viscosity = Sloping,
                    Force = at => new Vector2D(at.Y, at.X) - ViscousForce(w, at),
                    Wall = at => (w.Value(at), -w.Gradient(at).Perpendicular()),
                }.Form,
            tolerance: 1e-7
        );

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void On_continuous_functions_it_is_C0_RIPG(int degree)
    {
        using var ripg = new StokesSolver(
            new StokesProblem(Skewed)
            {
                Viscosity = Viscosity.Of(point => Sloping(point.Position).Value),
                Boundaries = [BoundaryCondition.NoSlip()],
                Method = new Ripg
                {
                    Degree = degree,
                    Penalty = PenaltyRule.Pointwise(),
                    QuadratureDegree = 2 * degree,
                },
            }
        );
        var assembler = new Assembler(ripg.Space, ripg.Constraints);
        var expected = assembler.AssembleMatrix(ripg.CreateForm());
        var difference =
            assembler.AssembleMatrix(new DiscontinuousStokes(degree) { Viscosity = Sloping }.Form) - expected;
        var largest = expected.Entries().Max(entry => Math.Abs(entry.Value));
        Assert.All(difference.Entries(), entry => Assert.Equal(0, entry.Value / largest, 1e-10));
    }

    private static (double Value, Vector2D Gradient) Sloping(Vector2D at) => (1 + 2 * at.X + at.Y, (2, 1));

    private static Vector2D ViscousForce(Monomial w, Vector2D at)
    {
        var (viscosity, gradient) = Sloping(at);
        var stretch = w.Derivative(1, 1, at);
        var shear = (w.Derivative(0, 2, at) - w.Derivative(2, 0, at)) / 2;
        var laplacian = new Vector2D(
            w.Derivative(2, 1, at) + w.Derivative(0, 3, at),
            -w.Derivative(3, 0, at) - w.Derivative(1, 2, at)
        );
        return viscosity * laplacian + 2 * (new Tensor2D(stretch, shear, shear, -stretch) * gradient);
    }
}
