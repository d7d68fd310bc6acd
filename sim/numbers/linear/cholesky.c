#include "sim/numbers/linear/cholesky.h"

#include <math.h>

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static bool factorise(double *matrix, size_t width) {
    for (size_t i = 0; i < width; i++) {
        double *row = matrix + i * width;
        for (size_t j = 0; j < i; j++)
            row[j] = (row[j] - dot(row, matrix + j * width, j)) / matrix[j * width + j];
        double pivot = row[i] - dot(row, row, i);
        if (!(pivot > 0))
            return false;
        row[i] = sqrt(pivot);
    }
    return true;
}

bool cholesky_solve(double *matrix, double *right, size_t width) {
    if (!factorise(matrix, width))
        return false;
    for (size_t i = 0; i < width; i++)
        right[i] = (right[i] - dot(matrix + i * width, right, i)) / matrix[i * width + i];
    for (size_t i = width; i--;) {
        right[i] /= matrix[i * width + i];
        for (size_t j = 0; j < i; j++)
            right[j] -= matrix[i * width + j] * right[i];
    }
    return true;
}
