namespace Geodynamics.Tests;

public class SphericalAnnulusTests
{
    // In a sphere, the temperature falls as 1/r, and the heat that flows is 4π a b/(b − a).
    [Fact]
    public void It_conducts_as_a_sphere_does()
    {
        var model = new ConvectionModel(Mesh.Annulus(1, 2, 6, 32)) { IsSphericalAnnulus = true, Rayleigh = 0 };
        var state = model.SolveSteady();
        state.Temperature.Value((0, 1.5)).ShouldBeWithin(1e-4, 1.0 / 3);
        state.Heat.Outflow("outer").ShouldBeWithin(1e-4, 8 * Math.PI);
        state.Nusselt.ShouldBeWithin(1e-4, 1);
    }

    // The flow u = (A(r) cos 2θ, B(r) sin 2θ) has div(r u) = 0 if B = −(r² A)′/(2r). For A = r², B = −2r². Its stresses are
    // τ_rr = 4r cos 2θ, τ_θθ = −6r cos 2θ, τ_rθ = −4r sin 2θ, and 2r cos 2θ across the plane, which the force balances.
    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void A_manufactured_flow_converges_at_the_order_of_its_velocity(int degree)
    {
        Math.Log2(Error(4) / Error(8)).Should().BeGreaterThan(degree - 0.3);

        double Error(int cells)
        {
            var mesh = Mesh.Annulus(1, 2, cells, 8 * cells);
            var flow = new StokesProblem(mesh)
            {
                IsSphericalAnnulus = true,
                Method = new Ripg { Degree = degree },
                Force = point => Polar(point.Position, -8, 4),
                Boundaries = [BoundaryCondition.Velocity("inner", Exact), BoundaryCondition.Velocity("outer", Exact)],
            }.Solve();
            return Math.Sqrt(
                mesh.Integrate(2 * degree, point => (flow.Velocity.Value(point) - Exact(point.Position)).LengthSquared)
            );
        }

        static Vector2D Exact(Vector2D at) => at.LengthSquared * Polar(at, 1, -2);

        static Vector2D Polar(Vector2D at, double radial, double around)
        {
            var (sine, cosine) = Math.SinCos(2 * Math.Atan2(at.Y, at.X));
            return (radial * cosine * at + around * sine * at.Perpendicular()) / at.Length;
        }
    }
}
