using System.Numerics;
using LinearAlgebra = MathNet.Numerics.LinearAlgebra;

namespace Benchmarks;

/// <summary>
/// SolKz (Duretz et al., 2011): μ = e^(βy) rises by 1e6, and φ = G(y) sin(kx), where G is a sum of exponentials.
/// </summary>
internal static class SolKz
{
    private const double K = 3 * Math.PI;

    private static readonly double Beta = Math.Log(1e6);

    public static StokesCase On(Mesh mesh)
    {
        var forced = new Complex(-Beta, 2);
        var amplitude =
            -K
            / (
                ((forced + Beta) * (forced + Beta) + K * K) * (forced * forced + K * K)
                - 4 * K * K * forced * (forced + Beta)
            );
        var root = Complex.Sqrt(new(Beta * Beta / 4 + K * K, Beta * K));
        Complex[] rates =
        [
            -Beta / 2 + root,
            -Beta / 2 - root,
            -Beta / 2 + Complex.Conjugate(root),
            -Beta / 2 - Complex.Conjugate(root),
        ];

        // G and G″ vanish at y = 0 and y = 1.
        var constants = LinearAlgebra
            .Matrix<Complex>.Build.Dense(4, 4, (row, column) => Term(rates[column], 2 * (row % 2), row / 2))
            .Solve(
                LinearAlgebra.Vector<Complex>.Build.Dense(4, row =>
                    -(amplitude * Term(forced, 2 * (row % 2), row / 2)).Imaginary
                )
            );
        var problem = new StokesProblem(mesh)
        {
            Viscosity = Viscosity.Of(point => Math.Exp(Beta * point.Y)),
            Force = point => (0, Math.Sin(2 * point.Y) * Math.Cos(K * point.X)),
            Boundaries = [BoundaryCondition.FreeSlip()],
        };
        return new(problem, at =>
        {
            double[] g =
            [
                .. Enumerable
                    .Range(0, 4)
                    .Select(order =>
                        (amplitude * Term(forced, order, at.Y)).Imaginary
                        + rates.Select((rate, index) => (constants[index] * Term(rate, order, at.Y)).Real).Sum()
                    ),
            ];
            var (sine, cosine) = Math.SinCos(K * at.X);
            return (
                (g[1] * sine, -K * g[0] * cosine),
                -cosine / K * Math.Exp(Beta * at.Y) * (g[3] - K * K * g[1] + Beta * (g[2] + K * K * g[0]))
            );
        });
    }

    private static Complex Term(Complex rate, int order, double y) => Complex.Pow(rate, order) * Complex.Exp(rate * y);
}
