using MathNet.Numerics.LinearAlgebra;

namespace Geodynamics;

/// <summary>
/// Adds a model's scalars c to an adjoint, by bordering. Each of their laws G has an adjoint of the fields while c is
/// held, as the functional F has. Differences of the Lagrangians then give the whole derivatives by c, and the
/// multipliers μ follow from dF/dc + μ·dG/dc = 0.
/// </summary>
/// <param name="present">The model and its equations.</param>
/// <param name="history">The history whose present is differentiated.</param>
internal sealed class ScalarAdjoint(ModelVariant present, History history)
{
    // The step of a central difference, as a share of the scalar.
    private const double Share = 1e-5;

    private readonly ScalarEquation equation = present.Equations.Scalars!;

    /// <summary>The derivative by each scalar of a number that follows from a history.</summary>
    public double[] Slopes(Func<History, double> number) => Array.ConvertAll(equation.Indices, index =>
        {
            var (above, step) = equation.Nudged(history.Present, index, Share);
            var (below, _) = equation.Nudged(history.Present, index, -Share);
            return (number(With(above)) - number(With(below))) / (2 * step);
        });

    /// <summary>Adds the multipliers to the adjoints of a functional, and what they do to those of the fields.</summary>
    /// <param name="adjoints">The functional's adjoints while the scalars are held.</param>
    /// <param name="slopes">Its whole derivative by each scalar. What is left of that takes its place.</param>
    /// <param name="indices">The scalars that were solved for.</param>
    /// <param name="solve">Gives the adjoints of the law of a scalar, by its index.</param>
    public void AddMultipliers(
        Dictionary<FieldName, Field> adjoints,
        double[] slopes,
        int[] indices,
        Func<int, Dictionary<FieldName, Field>> solve
    )
    {
        adjoints[FieldName.Scalars] = equation.Of(_ => 0);
        if (indices.Length == 0)
            return;

        var ofLaws = indices.Select(solve).ToArray();
        foreach (var (index, own) in indices.Zip(ofLaws))
            own[FieldName.Scalars] = equation.Of(each => each == index ? 1 : 0);

        var rows = Array.ConvertAll(ofLaws, own => Slopes(nudged => present.Lagrangian(nudged, functional: null, own)));
        var matrix = CreateMatrix.Dense(indices.Length, indices.Length, (row, column) => rows[row][indices[column]]);
        var multipliers =
            -CreateVector.Dense(Array.ConvertAll(indices, index => slopes[index])) * equation.Inverse(matrix, indices);
        for (var row = 0; row < indices.Length; row++)
        {
            Vectors.AddScaled(slopes, multipliers[row], rows[row], slopes);
            foreach (var (name, adjoint) in ofLaws[row])
                adjoints[name] = adjoints[name].Plus(multipliers[row], adjoint);
        }
    }

    private History With(Snapshot state) => history with { Levels = [state, .. history.Levels[1..]] };
}
