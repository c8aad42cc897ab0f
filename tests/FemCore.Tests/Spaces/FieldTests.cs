using FemCore.Verification;

namespace FemCore.Tests;

public class FieldTests
{
    [Fact]
    public void A_polynomial_is_evaluated_integrated_and_transferred_exactly()
    {
        var field = Field.Interpolate(FunctionSpace.Continuous(Meshes.Distorted(3), 3), at => at.X * at.X * at.Y);
        field.Integrate().ShouldBeWithin(1e-14, 1.0 / 6);
        (field.Hessian(field.Space.Mesh.PointAt((0.3, 0.7))) - new Tensor2D(1.4, 0.6, 0.6, 0))
            .Norm.Should()
            .BeLessThan(1e-12);
        foreach (
            var space in new[]
            {
                FunctionSpace.Discontinuous(field.Space.Mesh, 4),
                FunctionSpace.Continuous(Mesh.UnitSquare(5), 3),
            }
        )
            field.TransferTo(space).Value((0.3, 0.7)).ShouldBeWithin(1e-12, 0.063);
    }

    [Fact]
    public void Fields_of_one_space_combine_linearly()
    {
        var space = FunctionSpace.Continuous(Meshes.Distorted(3), 2);
        var square = Field.Interpolate(space, at => at.X * at.X);
        var height = Field.Interpolate(space, at => at.Y);
        square.Plus(-3, height).Value((0.5, 0.25)).ShouldBeWithin(1e-14, -0.5);
        (2 * square - (height + height)).Integrate().ShouldBeWithin(1e-14, -1.0 / 3);
        Refuses<ArgumentException>(
            () => square.Plus(1, Field.Zero(FunctionSpace.Continuous(space.Mesh, 1))),
            "*different spaces*"
        );
    }

    [Fact]
    public void Hessians_converge_on_curved_cells() => new ConvergenceStudy([4, 8, 16], cells =>
        {
            var mesh = Mesh.AnnularSector(1, 2, 1, cells, cells);
            var field = Field.Interpolate(FunctionSpace.Continuous(mesh, 3), at => Math.Sin(at.X) * at.Y);
            return Math.Sqrt(
                mesh.Integrate(6, at =>
                    Math.Pow(
                        (
                            field.Hessian(at) - new Tensor2D(-Math.Sin(at.X) * at.Y, Math.Cos(at.X), Math.Cos(at.X), 0)
                        ).Norm,
                        2
                    )
                )
            );
        }).RequireRate(2);

    [Fact]
    public void Both_ways_to_evaluate_a_vector_field_agree()
    {
        foreach (var mesh in new[] { Meshes.Distorted(3), Mesh.Annulus(1, 2, 2, 12) })
        {
            var field = Field.Interpolate(FunctionSpace.Continuous(mesh, 4), at => Math.Sin(at.X + 2 * at.Y));
            foreach (
                var vector in new[]
                {
                    VectorField.Curl(field),
                    VectorField.Blend(
                        VectorField.FromComponents(field, field),
                        VectorField.FromComponents(field, 3 * field),
                        0.5
                    ),
                }
            )
                mesh.Integrate(3, at => (vector.Value(at) - vector.Value(new Location(at.Cell, at.Reference))).Length)
                    .Should()
                    .BeLessThan(1e-11);
        }
    }

    [Fact]
    public void The_curl_turns_the_gradient_clockwise()
    {
        var curl = VectorField.Curl(
            Field.Interpolate(FunctionSpace.Continuous(Meshes.Distorted(2), 3), at => at.X * at.Y * at.Y)
        );
        (curl.Value((0.5, 0.25)) - (0.25, -0.0625)).Length.Should().BeLessThan(1e-13);
        (curl.Gradient(curl.Mesh.PointAt((0.5, 0.25))) - new Tensor2D(0.5, 1, 0, -0.5)).Norm.Should().BeLessThan(1e-12);
    }

    [Fact]
    public void Misuse_is_refused()
    {
        var space = FunctionSpace.Continuous(Mesh.UnitSquare(2), 1);
        Refuses<ArgumentException>(() => Field.Zero(space).Value((2, 0)), "*(2, 0) is outside*");
        Refuses<ArgumentException>(() => Field.Interpolate(space, at => 1 / at.X), "*finite*at (0, 0)*");
        Refuses<ArgumentException>(() => new Field(space, [1, 2]), "*9 dofs*2 coefficients*");
        Refuses<ArgumentException>(() => Mesh.UnitSquare(3).Integrate(1, Field.Zero(space).Value), "*another mesh*");
        Refuses<InvalidOperationException>(
            () => Field.Zero(FunctionSpace.Product(space, space)).Integrate(),
            "*2 components*"
        );
        Refuses<ArithmeticException>(() => space.Mesh.Integrate(1, _ => double.NaN), "*not finite at*");
    }
}
