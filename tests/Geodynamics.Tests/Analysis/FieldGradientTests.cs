namespace Geodynamics.Tests;

public class FieldGradientTests
{
    private static readonly SteadyOptions Tight = new() { Tolerance = 1e-11 };

    [Fact]
    public void A_field_may_span_decades_but_one_that_is_lost_in_round_off_needs_its_scale()
    {
        var space = FunctionSpace.Continuous(Mesh.UnitSquare(8), 1);
        ConvectionModel With(Field field, double background) =>
            new(space.Mesh) { Rayleigh = 1e6, Viscosity = s => background + field.Value(s.Point) };
        var viscosity = Field.Interpolate(space, at => 10 * Math.Pow(1e5, at.Y * at.Y * at.Y));
        var sensitivity = With(viscosity, 0).SolveSensitivity(Functional.RootMeanSquareVelocity);

        var gradient = sensitivity.To(viscosity, field => With(field, 0));

        double Speed(double factor) => With(factor * viscosity, 0).SolveSteady(Tight).RootMeanSquareVelocity;
        gradient.Along(viscosity).ShouldBeWithin(1e-4, (Speed(1.001) - Speed(0.999)) / 0.002);
        var zero = Field.Zero(space);
        var stiff = (With(zero, 1e22) with { Rayleigh = 1e26 }).SolveSensitivity(Functional.Nusselt);
        Refuses<ArgumentException>(
            () => stiff.To(zero, field => With(field, 1e22) with { Rayleigh = 1e26 }),
            "*field of zeros*"
        );

        // A uniform change of the viscosity by some share is that of the Rayleigh number, with the other sign.
        var byRayleigh = stiff.To(new ModelParameter(1e26, value => With(zero, 1e22) with { Rayleigh = value }));
        stiff
            .To(zero, field => With(field, 1e22) with { Rayleigh = 1e26 }, scale: 1e22)
            .Along(Field.Interpolate(space, _ => 1e22))
            .ShouldBeWithin(1e-4, -1e26 * byRayleigh);
    }

    [Fact]
    public void A_field_may_enter_laws_that_the_solved_model_lacks()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(8)) { Rayleigh = 1e4 };
        var zero = Field.Zero(FunctionSpace.Continuous(model.Mesh, 1));
        var direction = Field.Interpolate(zero.Space, _ => 1);
        ConvectionModel With(Field field) =>
            model with
            {
                Viscosity = s => Math.Exp(field.Value(s.Point)),
                Heating = s => field.Value(s.Point),
            };

        var gradient = model.SolveSensitivity(Functional.Nusselt).To(zero, With);

        double Nusselt(double step) => With(step * direction).SolveSteady(Tight).Nusselt;
        gradient.Along(direction).ShouldBeWithin(1e-4, (Nusselt(1e-3) - Nusselt(-1e-3)) / 2e-3);
    }
}
