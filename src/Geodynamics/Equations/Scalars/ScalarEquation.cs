using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;

namespace Geodynamics;

/// <summary>
/// The equations dc/dt = G, or 0 = G, of the unknowns c that are one number each. G depends on c mostly through the
/// fields, as a core's heat loss does through the mantle's temperature. So the matrix is a Schur complement: each
/// column is the change of G once the fields have answered a change of one number.
/// </summary>
internal sealed class ScalarEquation(ScalarLaws laws, CoupledEquations equations)
    : Equation("scalars", FieldName.Scalars with { Members = [.. laws.All.Select(scalar => scalar.Name)] })
{
    // The step of a difference must stand out from the errors of the solves that answer it.
    private const double Nudge = 1e-3;

    // Slopes are taken anew once a number has moved by so many such steps.
    private const double NudgesPerSlope = 10;

    // A slope that is this share of its terms is their rounding.
    private const double Cancelled = 1e-7;

    // A number with a rate is followed down to this share of its scale.
    private const double SmallestShare = 1e-3;

    private static readonly ConcurrentDictionary<int, FunctionSpace> Spaces = [];

    private Matrix<double>? inverse;
    private Field? factorisedAt;

    /// <summary>One dof for each number, on a single cell that has nothing to do with the model's mesh.</summary>
    public override FunctionSpace Space { get; } = Spaces.GetOrAdd(laws.All.Length, SpaceFor);

    public Scalar[] All => laws.All;

    public int[] Indices => [.. Enumerable.Range(0, All.Length)];

    /// <summary>The inverse of the matrix of some of the numbers, whose rows and columns have any units.</summary>
    /// <exception cref="ArithmeticException">It is singular.</exception>
    public Matrix<double> Inverse(Matrix<double> matrix, int[] indices)
    {
        var byRow = CreateMatrix.DenseOfDiagonalVector(1 / matrix.RowNorms(double.PositiveInfinity));
        var inverted = (byRow * matrix).Inverse() * byRow;
        return inverted.ForAll(double.IsFinite, Zeros.Include)
            ? inverted
            : throw new ArithmeticException(
                $"Nothing determines the scalars [{NamesOf(indices)}]. A constraint, and a rate in a steady state, must "
                    + "change with its scalar, through a law or a boundary."
            );
    }

    public string NamesOf(int[] indices) => string.Join(", ", indices.Select(index => All[index].Name));

    public override Field Initial() => Of(index => All[index].Initial);

    public override Field Adopt(Field field) => field;

    /// <summary>The numbers that another model has by the same names.</summary>
    public override Field Adopt(Snapshot other) =>
        Of(index =>
            other.ScalarNames.Contains(All[index].Name) ? other.ScalarNamed(All[index].Name) : All[index].Initial
        );

    public Field Of(Func<int, double> value)
    {
        double[] values = [.. Enumerable.Range(0, All.Length).Select(value)];
        return Array.FindIndex(values, each => !double.IsFinite(each)) is var bad and >= 0
            ? throw new ArithmeticException($"The scalar '{All[bad].Name}' is no longer finite.")
            : new Field(values, Space);
    }

    /// <summary>The size against which the errors of one number count, when it has some value.</summary>
    public double Magnitude(int index, double value) =>
        Math.Max(Math.Abs(value), All[index].HasRate ? SmallestShare * All[index].Scale : All[index].Scale);

    /// <summary>A state with one number changed by a share of its size, and that change.</summary>
    public (Snapshot State, double Step) Nudged(Snapshot state, int index, double share = Nudge)
    {
        var values = state.Scalars!.Values;
        var step = share * Math.Max(Math.Abs(values[index]), All[index].Scale);
        return (state.With(Unknown, Of(each => values[each] + (each == index ? step : 0))), step);
    }

    /// <summary>Whether slopes that were taken at some values can judge the error of others.</summary>
    public bool SlopesHold(Field then, Field now) => Distance(then, now) <= NudgesPerSlope * Nudge;

    /// <summary>Each number's G.</summary>
    public double[] Laws(History history) => laws.Evaluate(equations, history);

    /// <summary>G − dc/dt, or G, at the present of a history.</summary>
    public double[] Residual(History history)
    {
        var (storage, past) = history.GivenDerivative ?? history.Formula.Derivative;
        var (residual, values) = (Laws(history), history.Present.Scalars!.Values);
        var earlier = past?.Invoke(Unknown).Values;
        for (var index = 0; index < residual.Length; index++)
            residual[index] += All[index].HasRate ? (earlier?[index] ?? 0) - storage * values[index] : 0;
        return residual;
    }

    public override double[] Residual(MaterialTable table, TimeDerivative derivative) =>
        Residual(Alone(table.Snapshot, derivative));

    /// <summary>How fast each residual falls as each number rises, where a function lets the fields answer.</summary>
    /// <param name="state">The state from which the numbers are changed.</param>
    /// <param name="residual">The residual once the fields have answered that state.</param>
    /// <param name="respond">Lets the fields answer.</param>
    /// <param name="indices">The numbers that count.</param>
    public Matrix<double> Jacobian(Snapshot state, double[] residual, Func<Snapshot, History> respond, int[] indices) =>
        CreateMatrix.DenseOfColumnArrays(Array.ConvertAll(indices, column =>
            {
                var (nudged, step) = Nudged(state, column);
                var changed = Residual(respond(nudged));
                return Array.ConvertAll(indices, row => (residual[row] - changed[row]) / step);
            }));

    public override bool NeedsFactors(MaterialTable table, TimeDerivative derivative) => inverse is null;

    /// <summary>The fields answer by one correction each, so their factors must be ready.</summary>
    public override void Factorise(MaterialTable table, TimeDerivative derivative, Linearisation linearisation)
    {
        var state = table.Snapshot;
        if (derivative is { Storage: not 0 and var storage, Past: null })
            derivative = new TimeDerivative(storage, name => storage * state[name]);
        var matrix = Jacobian(state, Residual(Sweep(state)), Sweep, Indices);
        if (derivative.Storage == 0)
            RequireLoss(state, matrix);
        inverse = Inverse(matrix, Indices);
        factorisedAt = state.Scalars;

        History Sweep(Snapshot start)
        {
            foreach (var equation in equations.FieldsIn(state))
            {
                start = start.With(equation.Unknown, equation.Constrain(equations.Tabulate(start)));
                var change = equation.ApplyPreconditioner(equation.Residual(equations.Tabulate(start), derivative));
                start = start.With(equation.Unknown, start[equation.Unknown] + change);
            }

            return Alone(start, derivative);
        }
    }

    public override (Field Result, Defect Defect) Correct(
        MaterialTable table,
        TimeDerivative derivative,
        Linearisation linearisation
    )
    {
        if (linearisation != Linearisation.Previous)
            Factorise(table, derivative, linearisation);
        var change = ApplyPreconditioner(Residual(table, derivative));
        var staleness = SlopesHold(factorisedAt!, Constrain(table)) ? 1 : double.PositiveInfinity;
        return (Constrain(table) + change, new Defect(Unknown.Noun, Change: 0) { Staleness = () => staleness });
    }

    public override Field Constrain(MaterialTable table) => table.Snapshot.Scalars!;

    public override Field ApplyPreconditioner(ReadOnlySpan<double> load)
    {
        var change = inverse! * CreateVector.Dense(load.ToArray());
        return Of(index => change[index]);
    }

    public override double[] Magnitudes(MaterialTable table) =>
        [.. Constrain(table).Values.Select((value, index) => Math.Max(Math.Abs(value), All[index].Scale))];

    /// <summary>Each number has its own units, so distances are shares of each one's magnitude.</summary>
    public override double Size(Field field) => 1;

    public override double Distance(Field first, Field second) =>
        Enumerable
            .Range(0, All.Length)
            .Max(index =>
                Math.Abs(first.Values[index] - second.Values[index]) / Magnitude(index, second.Values[index])
            );

    public override void Dispose() { }

    /// <summary>The history of a lone state with some time derivatives.</summary>
    public static History Alone(Snapshot state, TimeDerivative derivative) =>
        new([state], Tolerance: 0) { GivenDerivative = derivative };

    /// <summary>If the fields' answer cancels a rate's own slope, they only hand an amount back and forth.</summary>
    private void RequireLoss(Snapshot state, Matrix<double> matrix)
    {
        int[] own = [.. Indices.Where(index => All[index] is { HasRate: true, NeedsCondition: false })];
        if (own.Length == 0)
            return;
        var direct = Jacobian(state, Residual(Unanswered(state)), Unanswered, own);
        int[] cancelled =
        [
            .. own.Where((index, row) => Math.Abs(matrix[index, index]) < Cancelled * Math.Abs(direct[row, row])),
        ];
        if (cancelled.Length > 0)
            throw new ArgumentException(
                $"The scalars [{NamesOf(cancelled)}] and the fields conserve a sum that nothing fixes. So their steady state "
                    + "depends on its start; evolve them."
            );

        static History Unanswered(Snapshot nudged) => Alone(nudged, TimeDerivative.Steady);
    }

    private static FunctionSpace SpaceFor(int count)
    {
        var cell = new Mesh([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)]);
        return FunctionSpace.Product(Enumerable.Repeat(FunctionSpace.Discontinuous(cell, 0), count));
    }
}
