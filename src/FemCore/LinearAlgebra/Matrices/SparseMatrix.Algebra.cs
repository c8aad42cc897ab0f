using System.Numerics.Tensors;

namespace FemCore;

// Matrices that are made of others.
public sealed partial class SparseMatrix
{
    /// <summary>
    /// The sum. It is symmetric and positive definite if both are declared so, and general otherwise.
    /// </summary>
    public static SparseMatrix operator +(SparseMatrix left, SparseMatrix right)
    {
        if (left.Size != right.Size)
            throw new ArgumentException(
                Invariant($"A matrix of size {left.Size} cannot be added to one of size {right.Size}. ")
                    + "They may come from different spaces or constraints."
            );
        if (left.Pattern == right.Pattern)
        {
            var sum = new double[left.ValueArray.Length];
            TensorPrimitives.Add(left.ValueArray, right.ValueArray, sum);
            return new SparseMatrix(left.Pattern, sum);
        }

        var isDefinite = left.Pattern.IsSymmetric && right.Pattern.IsSymmetric;
        var entries = left.Entries().Concat(right.Entries()).Where(entry => !isDefinite || entry.Row <= entry.Column);
        var position = left.Pattern.PositionOf ?? right.Pattern.PositionOf;
        return RectangularMatrix
            .Collect(left.Size, left.Size, entries, position, position)
            .ToSquare(isDefinite ? MatrixKind.SymmetricPositiveDefinite : MatrixKind.General);
    }

    /// <summary>The difference, which is general.</summary>
    public static SparseMatrix operator -(SparseMatrix left, SparseMatrix right) => left + -1 * right;

    /// <summary>The multiple. A negative one is general.</summary>
    public static SparseMatrix operator *(double factor, SparseMatrix matrix)
    {
        var source = factor < 0 ? matrix.AsGeneral() : matrix;
        return new SparseMatrix(source.Pattern, RectangularMatrix.Scaled(factor, source.ValueArray));
    }

    /// <summary>Joins blocks into a general matrix, whose unknowns are those of the block columns in turn.</summary>
    /// <param name="blocks">As many rows of blocks as there are blocks in each. Null stands for zeros.</param>
    /// <exception cref="ArgumentException">The sizes do not fit; the message names the block.</exception>
    public static SparseMatrix FromBlocks(IReadOnlyList<IReadOnlyList<RectangularMatrix?>> blocks) =>
        new BlockLayout(blocks).Join();

    /// <summary>
    /// This matrix with one more unknown and one more equation, both at the end, as for a Lagrange multiplier.
    /// </summary>
    /// <param name="column">The coefficient of the new unknown in each old equation.</param>
    /// <param name="row">The coefficient of each old unknown in the new equation.</param>
    /// <param name="diagonal">The coefficient of the new unknown in the new equation.</param>
    public SparseMatrix WithUnknown(IEnumerable<double> column, IEnumerable<double> row, double diagonal = 0)
    {
        return FromBlocks([
            [this, Column(column)],
            [Column(row).Transpose(), RectangularMatrix.FromEntries(1, 1, [(0, 0, diagonal)])],
        ]);

        static RectangularMatrix Column(IEnumerable<double> values)
        {
            (int Row, int Column, double Value)[] entries = [.. values.Select((value, index) => (index, 0, value))];
            return RectangularMatrix.FromEntries(entries.Length, 1, entries.Where(entry => entry.Value != 0));
        }
    }

    /// <summary>The product of the transpose with a vector.</summary>
    public double[] MultiplyTransposed(ReadOnlySpan<double> vector) =>
        Pattern.IsSymmetric ? Multiply(vector) : stored.MultiplyTransposed(vector);

    /// <summary>
    /// The product of the entries' magnitudes with a vector's, which bounds the round-off of a product.
    /// </summary>
    internal double[] MultiplyMagnitudes(ReadOnlySpan<double> vector)
    {
        var product = new double[Size];
        foreach (var (row, column, value) in Entries())
            product[row] += Math.Abs(value * vector[column]);
        return product;
    }

    internal SparseMatrix AsGeneral() =>
        Pattern.IsSymmetric ? ((RectangularMatrix)this).ToSquare(MatrixKind.General) : this;

    /// <summary>This matrix with a place for every diagonal entry, which native solvers need.</summary>
    internal SparseMatrix WithDiagonal() =>
        Enumerable.Range(0, Size).All(row => Pattern.IndexOf(row, row) >= 0)
            ? this
            : this + FromEntries(Size, Enumerable.Range(0, Size).Select(row => (row, row, 0.0)), Pattern.Kind);
}
