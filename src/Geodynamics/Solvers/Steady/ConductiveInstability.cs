using MathNet.Numerics.LinearAlgebra;

namespace Geodynamics;

/// <summary>
/// Tests whether conduction is stable. Near rest, a steady step multiplies each mode of the temperature by Ra over that
/// mode's critical value, so a gain above 1 means growth. Where part of the layer is stably stratified, as under
/// internal heating, the largest gains are negative and hide the others from power iteration. Arnoldi's method finds
/// both ends.
/// </summary>
internal sealed class ConductiveInstability
{
    // Below this Péclet number a state counts as conduction. A mesh or a wall that is not level drives such a flow too.
    private const double WeakestConvection = 1;

    // A weak roll that may sit anywhere along the layer has a gain of 1, which must not pass for growth.
    private const double MarginPerSquaredPeclet = 0.02;

    // As shares of the temperature's range: a finite difference, and a disturbance that does not fall back on
    // conduction.
    private const double Nudge = 1e-6;
    private const double Disturbance = 0.2;

    // A gain is known once its residual is this share of its distance from 1, and it has had time to emerge.
    private const double Certainty = 0.01;
    private const int FewestVectors = 12;
    private const int MostVectors = 150;

    // What is left of an image below this is the noise of the finite difference.
    private const double Exhausted = 1e-7;
    private const double RoundOff = 1e-14;

    private readonly SteadyStep step;
    private readonly Snapshot rest;
    private readonly double range;
    private readonly Field origin;
    private readonly List<Field> basis = [];
    private readonly Matrix<double> hessenberg = Matrix<double>.Build.Dense(MostVectors, MostVectors);

    private ConductiveInstability(SteadyStep step, Snapshot rest)
    {
        this.step = step;
        this.rest = rest;
        range = rest.Temperature.Range();
        origin = step.Take(rest, Linearisation.Picard).Temperature;
    }

    /// <summary>
    /// If a steady state is conduction and unstable, that state with its growing mode added; otherwise null.
    /// </summary>
    public static Snapshot? Disturb(SteadyStep step, Snapshot state)
    {
        var equations = step.Equations;
        var peclet =
            equations.Momentum.FlowIn(equations.Tabulate(state)).RootMeanSquareVelocity
            * equations.Layer.Thickness
            / step.Diffusivity(state);
        var isUniform = Nudge * state.Temperature.Range() <= RoundOff * state.Temperature.Size();
        if (peclet > WeakestConvection || isUniform || equations.Laws.ExcessDensity is null)
            return null;
        var (gain, mode) = new ConductiveInstability(step, state).FindLargestGain();
        if (gain <= 1 + MarginPerSquaredPeclet * peclet * peclet)
            return null;
        return state.With(
            FieldName.Temperature,
            state.Temperature.Plus(Disturbance * state.Temperature.Range() / mode.Size(), mode)
        );
    }

    private (double Gain, Field Mode) FindLargestGain()
    {
        var start = Start();
        if (start.Size() == 0)
            return (0, start);
        basis.Add(1 / start.Norm() * start);
        while (true)
        {
            var remainder = Orthogonalise(Image(basis[^1]));
            var length = remainder.Norm();
            var isLast = basis.Count == MostVectors || length < Exhausted;
            if (isLast || basis.Count >= FewestVectors)
            {
                var (gain, weights) = LargestRitzPair();
                if (isLast || length * Math.Abs(weights[^1]) < Certainty * Math.Abs(gain - 1))
                    return (gain, Combine(weights));
            }

            hessenberg[basis.Count, basis.Count - 1] = length;
            basis.Add(1 / length * remainder);
        }
    }

    /// <summary>Noise holds every mode, and the rolls decide the sign of the one that is most likely to grow.</summary>
    private Field Start()
    {
        var space = rest.Temperature.Space;
        var rolls = step.Equations.Layer.Rolls();
        var random = new Random(1);
        var noise = new Field(space, [.. Enumerable.Range(0, space.DofCount).Select(_ => random.NextDouble() - 0.5)]);
        var pattern = noise + Field.Interpolate(space, point => rolls(point.Position));
        return step.Equations.Heat.Adopt(pattern) - step.Equations.Heat.Adopt(Field.Zero(space));
    }

    private Field Image(Field mode)
    {
        var amplitude = Nudge * range / mode.Size();
        var moved = step.Take(
            rest.With(FieldName.Temperature, rest.Temperature.Plus(amplitude, mode)),
            Linearisation.Previous
        );
        return 1 / amplitude * (moved.Temperature - origin);
    }

    private Field Orthogonalise(Field image)
    {
        // The second pass removes what round-off has left of the first.
        for (var pass = 0; pass < 2; pass++)
        {
            foreach (var (row, earlier) in basis.Index())
            {
                var overlap = earlier.Dot(image);
                hessenberg[row, basis.Count - 1] += overlap;
                image = image.Plus(-overlap, earlier);
            }
        }

        return image;
    }

    /// <summary>
    /// The gain with the largest real part, and its mode in the basis, of unit length and on the side of the start.
    /// </summary>
    private (double Gain, double[] Weights) LargestRitzPair()
    {
        var eigen = hessenberg.SubMatrix(0, basis.Count, 0, basis.Count).Evd(Symmetricity.Asymmetric);
        var largest = Enumerable.Range(0, basis.Count).MaxBy(index => eigen.EigenValues[index].Real);
        var weights = eigen.EigenVectors.Column(largest).Normalize(2);
        return (eigen.EigenValues[largest].Real, (weights[0] < 0 ? -weights : weights).ToArray());
    }

    private Field Combine(double[] weights) =>
        basis.Zip(weights).Aggregate(Field.Zero(origin.Space), (sum, term) => sum.Plus(term.Second, term.First));
}
