using MathNet.Numerics.LinearAlgebra;
using static System.Double;

namespace Benchmarks;

/// <summary>SolCx (Zhong, 1996): the viscosity jumps from 1 to 1e6 at x = 1/2, and φ = F(x) sin(πy).</summary>
internal static class SolCx
{
    public static Vector2D Force(MeshPoint point) => (0, SinPi(point.Y) * CosPi(point.X));

    public static StokesCase On(Mesh mesh, bool isFitted)
    {
        // Each half has four constants. A condition is a sum over the derivatives of F, which is zero at a wall or
        // continuous at the jump.
        (double[] Weights, double X, double[] Halves)[] conditions =
        [
            ([1], 0, [1, 0]),
            ([0, 0, 1], 0, [1, 0]),
            ([1], 1, [0, 1e6]),
            ([0, 0, 1], 1, [0, 1e6]),
            ([1], 0.5, [1, -1]),
            ([0, 1], 0.5, [1, -1]),
            ([Pi * Pi, 0, 1], 0.5, [1, -1e6]),
            ([0, -3 * Pi * Pi, 0, 1], 0.5, [1, -1e6]),
        ];
        var constants = Matrix<double>
            .Build.Dense(8, 8, (row, column) => Entry(row, column / 4, column % 4))
            .Solve(Vector<double>.Build.Dense(8, row => -Entry(row, 0, 4) - Entry(row, 1, 4)));
        var viscosity = Viscosity.Of(point => Mu(point.X < 0.5 ? 0 : 1));
        return new(
            new(mesh)
            {
                Viscosity = isFitted ? viscosity : viscosity.AveragedOverCells(),
                Force = Force,
                Boundaries = [BoundaryCondition.FreeSlip()],
            },
            Exact
        );

        double Entry(int row, int half, int term) =>
            conditions[row].Halves[half]
            * conditions[row].Weights.Select((weight, order) => weight * Term(term, order, conditions[row].X)).Sum()
            / Mu(half);

        (Vector2D, double) Exact(Vector2D at)
        {
            var half = at.X < 0.5 ? 0 : 1;
            return (
                new Vector2D(Pi * F(0) * CosPi(at.Y), -F(1) * SinPi(at.Y)) / Mu(half),
                (F(3) - Pi * Pi * F(1) - CosPi(at.X)) * CosPi(at.Y) / Pi
            );

            double F(int order) =>
                Term(4, order, at.X)
                + Enumerable.Range(0, 4).Sum(term => constants[4 * half + term] * Term(term, order, at.X));
        }
    }

    private static double Mu(int half) => half == 0 ? 1 : 1e6;

    /// <summary>A derivative of a term of μF: e^(±πx), x e^(±πx), or the particular solution.</summary>
    private static double Term(int term, int order, double x)
    {
        var rate = term % 2 == 0 ? Pi : -Pi;
        return term == 4
            ? -Pow(Pi, order - 3) * SinPi(x + order / 2.0) / 4
            : Pow(rate, order) * Exp(rate * x) * (term < 2 ? 1 : x + order / rate);
    }
}
