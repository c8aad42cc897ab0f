namespace Geodynamics;

/// <summary>
/// A number that follows from a state, in a form that can be differentiated. Functionals combine by arithmetic. An
/// integrand is called from several threads, and must read the state from its argument alone. Immutable.
/// </summary>
public sealed partial class Functional
{
    private readonly Func<ConvectionState, double> value;

    // Adds a multiple of the derivative at a state.
    private readonly Action<ConvectionState, Cotangent, double> differentiate;

    private Functional(Func<ConvectionState, double> value, Action<ConvectionState, Cotangent, double> differentiate)
    {
        this.value = value;
        this.differentiate = differentiate;
    }

    /// <summary>The time.</summary>
    public static Functional Time { get; } = Held(state => state.Material.Laws.Readings.Time(state.Material.Time));

    /// <summary>A constant.</summary>
    public static implicit operator Functional(double constant) => Held(_ => constant);

    /// <summary>The sum.</summary>
    public static Functional operator +(Functional left, Functional right) => Combine(left, right, (x, y) => x + y);

    /// <summary>The difference.</summary>
    public static Functional operator -(Functional left, Functional right) => Combine(left, right, (x, y) => x - y);

    /// <summary>The product.</summary>
    public static Functional operator *(Functional left, Functional right) => Combine(left, right, (x, y) => x * y);

    /// <summary>The quotient.</summary>
    public static Functional operator /(Functional left, Functional right) => Combine(left, right, (x, y) => x / y);

    /// <summary>The value of one of the model's scalars.</summary>
    public static Functional Of(ScalarUnknown scalar)
    {
        ArgumentNullException.ThrowIfNull(scalar);
        return Held(state => state[scalar]);
    }

    /// <summary>The integral over the volume.</summary>
    public static Functional Integral(Func<StatePoint, double> integrand) =>
        Sum(
            state => PointTable.InCells(state.Domain, DegreeOf(state)),
            (state, points, table) =>
                points.Terms(state.Mesh, DegreeOf(state), point =>
                    table.Layer.Weight(point.Position) * integrand(new StatePoint(table, point))
                )
        );

    /// <summary>The integral over a named boundary.</summary>
    public static Functional Along(string boundary, Func<StatePoint, double> integrand) =>
        OnFacets(
            state => state.Mesh.BoundaryFacets(boundary),
            DegreeOf,
            (table, facet, side) => side == facet.Here ? integrand(new StatePoint(table, side)) : 0
        );

    /// <summary>A quantity at one position.</summary>
    public static Functional At(Vector2D position, Func<StatePoint, double> quantity) =>
        Sum(
            state => new PointTable(state.Domain, [state.Mesh.PointAt(position).Reference]),
            (state, points, table) =>
            {
                var point = state.Mesh.PointAt(position);
                var terms = new double[points.Length];
                terms[point.Cell] = quantity(new StatePoint(table, point));
                return terms;
            }
        );

    /// <summary>A function of this functional, such as <see cref="Dual.Sqrt"/>.</summary>
    public Functional Map(Func<Dual, Dual> function) => Combine(this, 0, (x, _) => function(x));

    /// <summary>Its value at a state.</summary>
    /// <exception cref="ArithmeticException">It is not finite.</exception>
    public double ValueAt(ConvectionState state) => ValueAt(state, "functional");

    internal double ValueAt(ConvectionState state, string name) => RequireFinite(value(state), name);

    internal void AddTo(Cotangent cotangent, ConvectionState state, double factor = 1)
    {
        if (RequireFinite(factor, "derivative of the functional") != 0)
            differentiate(state, cotangent, factor);
    }

    /// <summary>A number that does not depend on the fields. Derivatives by scalars are taken from differences.</summary>
    private static Functional Held(Func<ConvectionState, double> value) => new(value, (_, _, _) => { });

    private static int DegreeOf(ConvectionState state) => 2 * state.Temperature.Space.Degree;

    private static double RequireFinite(double number, string name) =>
        double.IsFinite(number)
            ? number
            : throw new ArithmeticException(Invariant($"The {name} is {number} at this state."));

    private static Functional Combine(Functional left, Functional right, Func<Dual, Dual, Dual> operation) =>
        new(
            state => operation(left.ValueAt(state), right.ValueAt(state)).Value,
            (state, cotangent, factor) =>
            {
                var (x, y) = (left.ValueAt(state), right.ValueAt(state));
                left.AddTo(cotangent, state, factor * operation(new Dual(x, 1), y).Derivative);
                right.AddTo(cotangent, state, factor * operation(x, new Dual(y, 1)).Derivative);
            }
        );

    /// <summary>The sum of some terms at points.</summary>
    private static Functional Sum(
        Func<ConvectionState, PointTable> layout,
        Func<ConvectionState, PointTable, MaterialTable, double[]> terms
    ) =>
        new(
            state => terms(state, layout(state), state.Material).Sum(),
            (state, cotangent, factor) =>
            {
                var points = layout(state);
                var slopes = new PointSlopes(cotangent.State, points, table => terms(state, points, table));
                cotangent.Add(slopes, Enumerable.Repeat(factor, points.Length).ToArray());
            }
        );

    private static Functional OnFacets(
        Func<ConvectionState, IEnumerable<int>> facets,
        Func<ConvectionState, int> degree,
        Func<MaterialTable, FacetPoint, FacetSide, double> integrand
    ) =>
        Sum(
            state => PointTable.OnSides(state.Domain, degree(state)),
            (state, points, table) =>
                points.Terms(state.Mesh, facets(state), degree(state), (facet, side) =>
                    table.Layer.Weight(facet.Position) * integrand(table, facet, side)
                )
        );
}
