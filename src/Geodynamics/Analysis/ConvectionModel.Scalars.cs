namespace Geodynamics;

// A model's scalars, whose laws are functionals of its states.
public sealed partial record ConvectionModel
{
    /// <summary>
    /// Unknowns of your own that are one number each, such as the temperature of a core. By default there are none.
    /// </summary>
    public IReadOnlyList<ScalarUnknown> Scalars
    {
        get;
        init
        {
            field = value.Contains(null)
                ? throw new ArgumentException("One of the model's Scalars is null.", nameof(Scalars))
                : [.. value];
            OwnScalars = field.Count == 0 ? null : LawsOfScalars;
        }
    } = [];

    /// <summary>The scalars in the order of the solvers, which does not depend on that of the list.</summary>
    internal ScalarUnknown[] OrderedScalars => [.. Scalars.OrderBy(scalar => scalar.Name, StringComparer.Ordinal)];

    private static ScalarLaws LawsOfScalars(ConvectionModel model)
    {
        var scalars = model.OrderedScalars;
        return new ScalarLaws(Array.ConvertAll(scalars, scalar => scalar.ForSolvers()), (equations, history) =>
        {
            var state = new ConvectionState(model, equations, history);
            return Array.ConvertAll(scalars, scalar => scalar.Law.ValueAt(state, $"law of the scalar '{scalar.Name}'"));
        });
    }
}
