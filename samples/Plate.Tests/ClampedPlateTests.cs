using FemCore;
using FemCore.Verification;
using Xunit;

namespace Plate.Tests;

public class ClampedPlateTests
{
    private static readonly FunctionSpace Space = FunctionSpace.Continuous(
        Mesh.UnitSquare(cells: 3, grading: 0.5),
        degree: 4
    );

    [Fact]
    public void The_form_is_symmetric_and_positive_definite() =>
        Verify.PositiveDefinite(ClampedPlate.Create(Space.Degree, _ => 0), Space, ClampedPlate.Hold(Space, _ => 0));

    [Fact]
    public void Polynomials_are_reproduced() =>
        Verify.ExactOnPolynomials(Space, w =>
            (
                ClampedPlate.Create(
                    Space.Degree,
                    at => w.Derivative(4, 0, at) + 2 * w.Derivative(2, 2, at) + w.Derivative(0, 4, at),
                    w.Gradient
                ),
                ClampedPlate.Hold(Space, w.Value)
            )
        );

    [Fact]
    public void Cubic_elements_converge_at_fourth_order() => new ConvergenceStudy([8, 16, 32], cells =>
        {
            var mesh = Mesh.UnitSquare(cells);
            var deflection = ClampedPlate.Solve(mesh, degree: 3, at =>
                24 * (Bump(at.X) + Bump(at.Y)) + 2 * Curvature(at.X) * Curvature(at.Y)
            );
            return Math.Sqrt(
                mesh.Integrate(degree: 10, point =>
                    Math.Pow(deflection.Value(point) - Bump(point.X) * Bump(point.Y), 2)
                )
            );
        }).RequireRate(4);

    private static double Bump(double s) => s * s * (1 - s) * (1 - s);

    private static double Curvature(double s) => 2 - 12 * s * (1 - s);

    /// <summary>Timoshenko and Woinowsky-Krieger (1959) give 0.00126 for the centre, which is 0.00126532 to more digits.</summary>
    [Fact]
    public void The_form_in_batches_gives_the_published_deflection()
    {
        var space = FunctionSpace.Continuous(Mesh.UnitSquare(cells: 16), degree: 4);
        using var solver = new FormSolver(space, ClampedPlate.Hold(space, _ => 0));
        var deflection = solver.Solve(BatchedPlate.Create(space.Degree, _ => 1));
        Assert.Equal(0.00126532, deflection.Value((0.5, 0.5)), tolerance: 1e-8);
    }
}
