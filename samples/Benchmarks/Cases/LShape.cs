namespace Benchmarks;

/// <summary>The singular flow around the inner corner of an L, as Verfürth (1996) gives it.</summary>
internal static class LShape
{
    // The least positive root of sin(λω) = λ, for the corner's angle ω.
    private const double Exponent = 0.544483736782464;
    private const double Angle = 1.5 * Math.PI;
    private const double Sum = 1 + Exponent;
    private const double Difference = 1 - Exponent;

    public static StokesCase On(Scheme scheme)
    {
        var half = (scheme.Cells + 1) / 2;
        var square = Mesh.Rectangle((-1, -1), (1, 1), 2 * half, 2 * half).WithRegion("L", at => at.X < 0 || at.Y > 0);
        var problem = new StokesProblem(new Submesh(square, "L", cutName: "corner").Mesh)
        {
            Boundaries =
            [
                BoundaryCondition.NoSlip("corner"),
                .. square.BoundaryNames.Select(name => BoundaryCondition.Velocity(name, Velocity)),
            ],
        };
        return new StokesCase(problem, at => (Velocity(at), Pressure(at))) { EnergyError = EnergyError };
    }

    /// <summary>The error in the paper's DG norm.</summary>
    public static double EnergyError(StokesSolution flow) =>
        flow.ErrorsAgainst(StreamFunction, Velocity, Gradient).Energy;

    private static double Theta(Vector2D at) =>
        Math.Atan2(at.Y, at.X) is var angle && angle < -0.25 * Math.PI ? angle + double.Tau : Math.Atan2(at.Y, at.X);

    /// <summary>A derivative of the stream function's angular part.</summary>
    private static double Profile(int order, double theta)
    {
        return Wave(Sum) - Wave(Difference);

        double Wave(double number) =>
            Math.Pow(number, order)
            * (
                Math.Cos(Exponent * Angle) * Math.Sin(number * theta + order * Math.PI / 2) / number
                - Math.Cos(number * theta + order * Math.PI / 2)
            );
    }

    private static double StreamFunction(Vector2D at) => Math.Pow(at.Length, Sum) * Profile(0, Theta(at));

    private static Vector2D Velocity(Vector2D at) => Math.Pow(at.Length, Exponent) * Direction(Theta(at), 0);

    private static double Pressure(Vector2D at) =>
        -Math.Pow(at.Length, -Difference) * (Sum * Sum * Profile(1, Theta(at)) + Profile(3, Theta(at))) / Difference;

    /// <summary>The velocity at the radius 1, with the profile differentiated so often.</summary>
    private static Vector2D Direction(double theta, int order)
    {
        var (sin, cos) = Math.SinCos(theta);
        return Profile(order + 1, theta) * new Vector2D(cos, sin)
            + Sum * Profile(order, theta) * new Vector2D(sin, -cos);
    }

    private static Tensor2D Gradient(Vector2D at)
    {
        var theta = Theta(at);
        var (sin, cos) = Math.SinCos(theta);
        var outward = Exponent * Direction(theta, 0);
        var around = Direction(theta, 1) + Direction(theta, 0).Perpendicular();
        var (alongX, alongY) = (cos * outward - sin * around, sin * outward + cos * around);
        return Math.Pow(at.Length, -Difference) * new Tensor2D(alongX.X, alongY.X, alongX.Y, alongY.Y);
    }
}
