using static System.Double;

namespace Benchmarks;

/// <summary>φ = sin(πx) sin(πy)/π with μ = 1 + sin²(πx) sin²(πy) and no pressure, on (−1, 1)².</summary>
internal static class Manufactured
{
    public static StokesProblem Problem(Scheme scheme) =>
        new(Square(scheme))
        {
            Viscosity = Viscosity.Of(point => ViscosityAt(point.Position)),
            Force = point => Force(point.Position),
            Boundaries =
            [
                .. ((string[])["left", "right", "bottom", "top"]).Select(wall =>
                    BoundaryCondition.Sliding(wall, Velocity)
                ),
            ],
            Method = scheme.CreateMethod(quadratureDegree: 2 * scheme.Degree + 6),
        };

    public static Mesh Square(Scheme scheme) =>
        Mesh.Rectangle((-1, -1), (1, 1), scheme.Cells, scheme.Cells, scheme.Grading);

    public static double ViscosityAt(Vector2D at) => 1 + Pow(SinPi(at.X) * SinPi(at.Y), 2);

    public static Vector2D ViscosityGradient(Vector2D at) =>
        2 * Pi * Pi * StreamFunction(at) * Velocity(at).Perpendicular();

    public static Vector2D Force(Vector2D at) => new(Force(at.X, at.Y), -Force(at.Y, at.X));

    public static double StreamFunction(Vector2D at) => SinPi(at.X) * SinPi(at.Y) / Pi;

    public static Vector2D Velocity(Vector2D at) => new(SinPi(at.X) * CosPi(at.Y), -CosPi(at.X) * SinPi(at.Y));

    public static Tensor2D VelocityGradient(Vector2D at)
    {
        var stretch = Pi * CosPi(at.X) * CosPi(at.Y);
        var turn = Pi * SinPi(at.X) * SinPi(at.Y);
        return new(stretch, -turn, turn, -stretch);
    }

    /// <summary>−∂(2μ ε_xx)/∂x. The flow has no shear, and the other component follows by symmetry.</summary>
    private static double Force(double x, double y) =>
        2 * Pi * Pi * SinPi(x) * CosPi(y) * (1 + Pow(SinPi(y), 2) * (Pow(SinPi(x), 2) - 2 * Pow(CosPi(x), 2)));
}
