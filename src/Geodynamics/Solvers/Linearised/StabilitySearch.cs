using System.Numerics;
using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>A solution of J x = σ M x: its exponent, and the real and imaginary parts of its temperature.</summary>
internal sealed record Eigenmode(Complex Exponent, Field[] Temperature);

/// <summary>
/// Finds the rightmost eigenvalues σ of a steady state. A backward Euler step of the linearised equations, of length
/// 1/s, multiplies a mode by s/(s − σ). That damps the countless fast modes of diffusion, and leaves all that grow on
/// the outside of the spectrum, where Arnoldi's method finds them first.
/// </summary>
internal sealed class StabilitySearch
{
    // The shift s suits modes that oscillate with the overturn, or that are about as slow as diffusion.
    private const double ShiftPerOverturn = 4;
    private const double ShiftPerDiffusion = 40;

    // A mode that grows faster than the shift would hide among the damped ones.
    private const double ShiftPerGrowth = 2;

    // As shares of |s − σ|: the error of a result, that of an estimate which is more than a blend of modes, and of a
    // solve.
    private const double Accuracy = 1e-7;
    private const double Credible = 0.02;
    private const double SolveAccuracy = 1e-7;

    private const int FewestVectors = 30;
    private const int MostVectors = 500;
    private const double VectorsPerCheck = 1.15;

    private readonly SteadyJacobian jacobian;
    private readonly ConjugateResiduals solver;
    private readonly double shift;

    private StabilitySearch(CoupledEquations equations, Snapshot state, double shift)
    {
        this.shift = shift;
        jacobian = new SteadyJacobian(equations, state, shift);
        solver = new ConjugateResiduals(jacobian.TimesPrecisely);
    }

    /// <summary>So many modes, the fastest growing first, with one of each conjugate pair.</summary>
    public static Eigenmode[] Run(CoupledEquations equations, Snapshot state, int count)
    {
        var table = equations.Tabulate(state);
        var overturn = equations.Momentum.FlowIn(table).RootMeanSquareVelocity / equations.Layer.Thickness;
        var shift = ShiftPerOverturn * overturn + ShiftPerDiffusion / table.DiffusionTime;
        var start = ConductiveInstability.RollsWithNoise(equations);
        if (start.Size() == 0)
            throw new InvalidOperationException(
                "The temperature is fixed at every node, so it has no modes. Refine the mesh."
            );
        while (true)
        {
            var search = new StabilitySearch(equations, state, shift);
            var arnoldi = new Arnoldi(search.Step, search.Step(start));
            var leading = search.Converge(arnoldi, count);
            var growth = search.Exponent(leading[0]).Real;
            if (!search.IsTooFast(leading[0]))
                return [.. leading.Select(ritz => search.ModeOf(arnoldi, ritz))];
            shift = 2 * ShiftPerGrowth * growth;
        }
    }

    private Complex Exponent(RitzValue ritz) => shift - shift / ritz.Value;

    private bool IsTooFast(RitzValue ritz) => ShiftPerGrowth * Exponent(ritz).Real > shift;

    /// <summary>The leading values once they are accurate, or as soon as the shift proves too small.</summary>
    private RitzValue[] Converge(Arnoldi arnoldi, int count)
    {
        var errors = new List<double>();
        for (double size = FewestVectors + 2 * count; size <= MostVectors + 4 * count; size *= VectorsPerCheck)
        {
            while (arnoldi.Count < size && (arnoldi.Count == 0 || arnoldi.Remainder > SolveAccuracy))
                arnoldi.Extend();
            RitzValue[] leading =
            [
                .. arnoldi
                    .RitzValues()
                    .Where(ritz =>
                        ritz.Residual <= Credible * ritz.Value.Magnitude
                        && ritz.Value.Magnitude > SolveAccuracy / Credible
                    )
                    .OrderByDescending(ritz => Exponent(ritz).Real)
                    .Take(count),
            ];
            errors.Add(leading.Length < count ? 1 : leading.Max(ritz => ritz.Residual / ritz.Value.Magnitude));
            if (errors[^1] <= Accuracy || (leading.Length > 0 && IsTooFast(leading[0])))
                return leading;
        }

        throw new ConvergenceException(
            Invariant($"The {count} leading modes were not found. Ask for fewer, or refine the mesh."),
            errors
        );
    }

    /// <summary>What one step makes of a change of the temperature.</summary>
    private Field Step(Field temperature)
    {
        // The residual is linear in a source, so a large one loses the fewest digits.
        var scale = jacobian.State.Temperature.Magnitude() / temperature.Size();
        var warmed = jacobian.ResidualAt(jacobian.State, source: scale * shift * temperature);
        var load = SteadyJacobian.Quotient(warmed, jacobian.Residual, scale);
        return jacobian.Part(
            solver.Solve(load, SolveAccuracy * TensorPrimitives.Norm<double>(load)),
            FieldName.Temperature
        );
    }

    /// <summary>The mode, turned and scaled so that its largest value is 1.</summary>
    private Eigenmode ModeOf(Arnoldi arnoldi, RitzValue ritz)
    {
        var values = Parts(1).Select(part => part.Coefficients.ToArray()).ToArray();
        var largest = values[0].Zip(values[1], (x, y) => new Complex(x, y)).MaxBy(value => value.Magnitude);
        return new Eigenmode(Exponent(ritz), Parts(largest));

        Field[] Parts(Complex divisor) =>
            [
                arnoldi.Combine(ritz.Weights.Select(weight => (weight / divisor).Real)),
                arnoldi.Combine(ritz.Weights.Select(weight => (weight / divisor).Imaginary)),
            ];
    }
}
