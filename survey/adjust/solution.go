package adjust

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// solution holds each mark's shift from its provisional height, and the
// inverse of the normal matrix only where the factor has an entry (Takahashi's
// selected inverse). That includes every pair of marks that was observed; the
// whole inverse for 9,999 marks would take 800 MB.
type solution struct {
	shift, variance []float64 // by mark; 0 if held

	tied        [][]int // by eliminated mark, as in its step
	covariances [][]float64

	corePlace []int // by mark; negative outside the core
	core      blas64.Symmetric
}

func newSolution(marks int) *solution {
	return &solution{
		shift: make([]float64, marks), variance: make([]float64, marks),
		tied: make([][]int, marks), covariances: make([][]float64, marks),
		corePlace: slices.Repeat([]int{-1}, marks),
	}
}

// solveCore solves and inverts the equations that are left. It calls LAPACK
// directly, because mat.Cholesky would hold three copies of the matrix.
func (s *solution) solveCore(eq *equations) error {
	var marks []int
	for mark, r := range eq.rows {
		if r != nil {
			s.corePlace[mark] = len(marks)
			marks = append(marks, mark)
		}
	}
	n := len(marks)
	if n == 0 {
		return nil
	}
	normal := blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: make([]float64, n*n)}
	shifts := blas64.General{Rows: n, Cols: 1, Stride: 1, Data: make([]float64, n)}
	for i, mark := range marks {
		r := eq.rows[mark]
		shifts.Data[i] = r.right
		normal.Data[i*n+i], _ = r.diagonal()
		for other, weight := range r.ties {
			normal.Data[i*n+s.corePlace[other]] = -weight
		}
	}

	factor, ok := lapack64.Potrf(normal)
	if ok {
		lapack64.Potrs(factor, shifts)
		s.core, ok = lapack64.Potri(factor)
	}
	if !ok {
		return errors.New("the standard deviations of the observations differ too widely to be adjusted together")
	}
	for i, mark := range marks {
		s.shift[mark], s.variance[mark] = shifts.Data[i], s.core.Data[i*n+i]
	}
	return nil
}

// substitute solves an eliminated mark, once all eliminated after it are solved.
func (s *solution) substitute(st step) {
	shift, variance := st.ownShift, st.variance
	covariances := make([]float64, len(st.tied))
	for i, other := range st.tied {
		for j, third := range st.tied {
			covariances[i] += st.shares[j] * s.covariance(other, third)
		}
		shift += st.shares[i] * s.shift[other]
		variance += st.shares[i] * covariances[i]
	}
	s.shift[st.mark], s.variance[st.mark] = shift, variance
	s.tied[st.mark], s.covariances[st.mark] = st.tied, covariances
}

// covariance is defined for two marks that are tied, or of which one is held.
func (s *solution) covariance(a, b int) float64 {
	if a == b {
		return s.variance[a]
	}
	if i, j := s.corePlace[a], s.corePlace[b]; i >= 0 && j >= 0 {
		return s.core.Data[min(i, j)*s.core.Stride+max(i, j)]
	}
	if i, ok := slices.BinarySearch(s.tied[a], b); ok {
		return s.covariances[a][i]
	}
	if i, ok := slices.BinarySearch(s.tied[b], a); ok {
		return s.covariances[b][i]
	}
	return 0
}
