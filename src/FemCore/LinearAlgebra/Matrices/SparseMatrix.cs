using CSparse.Storage;
using MathNet.Numerics.LinearAlgebra;

namespace FemCore;

/// <summary>A square sparse matrix. Immutable.</summary>
public sealed partial class SparseMatrix
{
    private readonly RectangularMatrix stored;

    /// <summary>Makes a matrix with other values in a known pattern.</summary>
    /// <param name="pattern">The places.</param>
    /// <param name="values">
    /// One value for each of the pattern's <see cref="SparsityPattern.Columns"/>. They are copied.
    /// </param>
    public SparseMatrix(SparsityPattern pattern, ReadOnlySpan<double> values)
        : this(values.ToArray(), pattern)
    {
        if (Array.FindIndex(ValueArray, value => !double.IsFinite(value)) is var bad and >= 0)
            throw new ArgumentException(
                Invariant($"A matrix must be finite, but its value number {bad} is {values[bad]}."),
                nameof(values)
            );
    }

    /// <summary>Takes over an array, without a copy.</summary>
    internal SparseMatrix(double[] values, SparsityPattern pattern)
    {
        if (values.Length != pattern.Columns.Length)
            throw new ArgumentException(
                Invariant($"The pattern has {pattern.Columns.Length} entries, but there are {values.Length} values."),
                nameof(values)
            );
        Pattern = pattern;
        ValueArray = values;
        stored = new RectangularMatrix(pattern, values);
    }

    /// <summary>The places of the stored entries.</summary>
    public SparsityPattern Pattern { get; }

    /// <summary>The stored entries, in the order of the pattern.</summary>
    public ReadOnlySpan<double> Values => ValueArray;

    /// <summary>The number of rows, and of columns.</summary>
    public int Size => Pattern.Size;

    internal double[] ValueArray { get; }

    /// <summary>An entry, which is zero where none is stored.</summary>
    public double this[int row, int column] => stored[row, column];

    /// <summary>Makes a matrix from a list in which repeated entries add up.</summary>
    /// <param name="size">The number of rows.</param>
    /// <param name="entries">The entries of both triangles, even if the matrix is symmetric.</param>
    /// <param name="kind">What a solver may assume. Symmetry is checked.</param>
    public static SparseMatrix FromEntries(
        int size,
        IEnumerable<(int Row, int Column, double Value)> entries,
        MatrixKind kind = MatrixKind.General
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        var matrix = RectangularMatrix.FromEntries(size, size, entries).ToSquare(MatrixKind.General);
        return kind == MatrixKind.General ? matrix : matrix.UpperTriangle();
    }

    /// <summary>Copies a square MathNet matrix.</summary>
    public static SparseMatrix FromMathNet(Matrix<double> matrix, MatrixKind kind = MatrixKind.General) =>
        FromEntries(RequireSquare(matrix.RowCount, matrix.ColumnCount), matrix.EnumerateIndexed(Zeros.AllowSkip), kind);

    /// <summary>Copies a square CSparse matrix.</summary>
    public static SparseMatrix FromCSparse(
        CompressedColumnStorage<double> matrix,
        MatrixKind kind = MatrixKind.General
    ) => FromEntries(RequireSquare(matrix.RowCount, matrix.ColumnCount), matrix.EnumerateIndexedAsValueTuples(), kind);

    /// <summary>A copy as a sparse MathNet matrix, with both triangles.</summary>
    public Matrix<double> ToMathNet() => Matrix<double>.Build.SparseOfIndexed(Size, Size, Entries());

    /// <summary>A copy as a CSparse matrix, with both triangles.</summary>
    public CompressedColumnStorage<double> ToCSparse()
    {
        var list = new CoordinateStorage<double>(Size, Size, ValueArray.Length);
        foreach (var (row, column, value) in Entries())
            list.At(row, column, value);
        return CompressedColumnStorage<double>.OfIndexed(list);
    }

    /// <summary>The product with a vector.</summary>
    public double[] Multiply(ReadOnlySpan<double> vector) => stored.Multiply(vector);

    /// <summary>The stored entries, with both triangles of a symmetric matrix.</summary>
    public IEnumerable<(int Row, int Column, double Value)> Entries() => stored.Entries();

    private static int RequireSquare(int rows, int columns) =>
        rows == columns
            ? rows
            : throw new ArgumentException(Invariant($"The matrix must be square, not {rows} by {columns}."));

    private SparseMatrix UpperTriangle()
    {
        foreach (var (row, column, value) in Entries())
        {
            if (
                Math.Abs(value - this[column, row])
                > 1e-10 * Math.Max(Math.Abs(value), Math.Sqrt(Math.Abs(this[row, row] * this[column, column])))
            )
                throw new ArgumentException(
                    Invariant($"The matrix is not symmetric: entry ({row}, {column}) is {value}, ")
                        + Invariant($"and its mirror image is {this[column, row]}.")
                );
        }

        var upper = Entries().Where(entry => entry.Row <= entry.Column);
        return RectangularMatrix.Collect(Size, Size, upper, null, null).ToSquare(MatrixKind.SymmetricPositiveDefinite);
    }
}
